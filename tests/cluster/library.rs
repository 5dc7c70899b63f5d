//! The cluster's roles as a library, in the tasks of one program.

use std::sync::Arc;

use tokio::net::TcpListener;
use tokio::sync::watch;
use volery::campaign::{Planner, Sources};
use volery::engine::Registry;
use volery_client::{Client, ClientSettings, SubmitOptions};
use volery_coordinator::{CoordinatorSettings, RedisSettings, serve};
use volery_worker::{WorkerSettings, work};

use crate::rig::{Redis, campaign};
use crate::support::Sandbox;

#[tokio::test]
async fn every_role_can_be_spawned_and_a_stopped_coordinator_frees_its_folder() {
    let (redis, sandbox) = (Redis::start(), Sandbox::new());
    let registry = Arc::new(Registry::builtin());
    let text = campaign("embedded", "bpso", 2, 5);
    let plan = Planner::new(&registry, &Sources::uploads([])).plan("c.toml", &text);
    let plan = plan.unwrap();
    for is_first in [true, false] {
        let (stop, stopped) = watch::channel(());
        let signal = || {
            let mut stopped = stopped.clone();
            async move { drop(stopped.changed().await) }
        };
        let queue = || RedisSettings::new(redis.url());
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap().to_string();
        let mut settings = CoordinatorSettings::new(queue(), sandbox.path("state"));
        // A child that another test is starting may share the last lock for a moment.
        settings.standby = true;
        let coordinator = tokio::spawn(serve(settings, Arc::clone(&registry), listener, signal()));
        let settings = WorkerSettings::new(queue());
        let worker = tokio::spawn(work(settings, Arc::clone(&registry), signal()));

        let plan = plan.clone();
        let client = tokio::spawn(async move {
            let client = Client::connect(ClientSettings::new(address)).await?;
            let (campaign, is_new) = client.submit(&plan, &SubmitOptions::default()).await?;
            assert_eq!(is_new, is_first);
            client.watch(&campaign.id, |_| {}).await
        });
        assert_eq!(client.await.unwrap().unwrap().done_runs, 4);
        drop(stop);
        coordinator.await.unwrap().unwrap();
        worker.await.unwrap().unwrap();
    }
}
