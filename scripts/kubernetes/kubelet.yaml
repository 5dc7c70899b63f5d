apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
containerRuntimeEndpoint: unix:///run/containerd/containerd.sock
cgroupDriver: cgroupfs
clusterDomain: cluster.local
clusterDNS: [10.244.0.1]
resolvConf: ""
volumePluginDir: /run/node/volumes
failSwapOn: false
oomScoreAdj: 0
# Only the node's own network reaches this kubelet.
authentication:
  anonymous: { enabled: true }
  webhook: { enabled: false }
authorization: { mode: AlwaysAllow }
# The machine's disk may be fuller than a node's, and a removed image could not be pulled again.
imageGCHighThresholdPercent: 100
evictionHard: { nodefs.available: 100Mi }
