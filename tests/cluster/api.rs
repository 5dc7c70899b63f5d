//! The gRPC API, as a client that has only the `.proto` file uses it.

use std::collections::BTreeSet;

use tonic::transport::Channel;
use tonic::{Code, Status};
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};
use tonic_reflection::pb::v1::server_reflection_request::MessageRequest;
use tonic_reflection::pb::v1::{ServerReflectionRequest, server_reflection_client};
use volery_proto::latest::coordinator_client::CoordinatorClient;
use volery_proto::latest::submit_request::Part;
use volery_proto::latest::{
    CHUNK_BYTES, FileChunk, MAX_UPLOAD_BYTES, ResultsRequest, ResultsResponse, SubmitHeader,
    SubmitRequest, SubmitResponse,
};

use crate::rig::{Cluster, ENDLESS_LEASE, campaign, get};

const ITEMS: &str = "4 9\n6 2\n10 4\n12 6\n13 7\n";

async fn channel(cluster: &Cluster) -> Channel {
    Channel::from_shared(cluster.url.clone())
        .unwrap()
        .connect()
        .await
        .unwrap()
}

pub fn header(text: &str) -> Part {
    Part::Header(SubmitHeader {
        campaign_toml: text.to_owned(),
        ..SubmitHeader::default()
    })
}

pub fn chunk(name: &str, data: impl Into<Vec<u8>>) -> Part {
    let (name, data) = (name.to_owned(), data.into());
    Part::File(FileChunk { name, data })
}

pub fn on_file(path: &str) -> String {
    format!(
        "name = \"uploaded\"\nseed = 3\nruns = 6\nbudget = {{ iterations = 9 }}\n\
         [[problems]]\nfile = {path:?}\n[[algorithms]]\nname = \"bpso\"\n\
         [[algorithms]]\nname = \"bpso\"\nlabel = \"twin\"\n"
    )
}

pub async fn submit(
    cluster: &Cluster,
    parts: impl IntoIterator<Item = Part, IntoIter: Send + 'static>,
) -> Result<SubmitResponse, Status> {
    let messages = parts
        .into_iter()
        .map(|part| SubmitRequest { part: Some(part) });
    let mut client = CoordinatorClient::new(channel(cluster).await);
    Ok(client
        .submit(tokio_stream::iter(messages))
        .await?
        .into_inner())
}

async fn pages(cluster: &Cluster, id: &str, cursor: &[u8]) -> Result<Vec<ResultsResponse>, Status> {
    let request = ResultsRequest {
        id: id.to_owned(),
        cursor: cursor.to_vec(),
        follow: true,
        include_bits: true,
        ..ResultsRequest::default()
    };
    let mut client = CoordinatorClient::new(channel(cluster).await);
    let (mut stream, mut pages) = (client.results(request).await?.into_inner(), Vec::new());
    while let Some(page) = stream.message().await? {
        pages.push(page);
    }
    Ok(pages)
}

/// As the lines of `runs.csv`, without their seconds.
fn lines(pages: &[ResultsResponse]) -> Vec<String> {
    let rows = pages.iter().flat_map(|page| &page.results);
    rows.map(|row| {
        let counts = format!(
            "{},{},{}",
            row.evaluations, row.iterations, row.evaluations_to_best
        );
        let (instance, algorithm, run, seed) = (&row.instance, &row.algorithm, row.run, row.seed);
        format!(
            "{instance},{algorithm},{run},{seed},{},{},{counts}",
            row.best, row.feasible
        )
    })
    .collect()
}

#[tokio::test]
async fn text_and_uploaded_files_give_the_rows_of_a_local_run() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let _worker = cluster.worker(1, "none");
    let text = on_file("data/items.txt");
    let (start, rest) = ITEMS.split_at(7);
    let parts = || {
        [
            header(&text),
            chunk("data/items.txt", start),
            chunk("data/items.txt", rest),
        ]
    };
    let first = submit(&cluster, parts()).await.unwrap();
    let again = submit(&cluster, parts()).await.unwrap();
    let id = first.campaign.unwrap().id;
    assert_eq!((first.created, again.created), (true, false));
    assert_eq!(again.campaign.unwrap().id, id);

    let mut rows = lines(&pages(&cluster, &id, &[]).await.unwrap());
    cluster
        .sandbox
        .write("data/items.txt", ITEMS)
        .run(&text, "local")
        .success();
    rows.sort();
    assert_eq!(
        rows,
        cluster
            .sandbox
            .runs("local")
            .lines()
            .skip(1)
            .collect::<Vec<_>>()
    );
}

#[tokio::test]
async fn large_results_come_in_pages_and_a_cursor_outlasts_a_restart() {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let _worker = cluster.worker(2, "none");
    let text = "name = \"wide\"\nseed = 1\nruns = 60\nbudget = { evaluations = 2 }\n\
                [[problems]]\nsuite = \"max-ones\"\nsizes = [100000]\n\
                [[algorithms]]\nname = \"bpso\"\npopulation = 2\n";
    let id = submit(&cluster, [header(text)])
        .await
        .unwrap()
        .campaign
        .unwrap()
        .id;
    cluster.volery(&["watch", &id]).success();

    let all = pages(&cluster, &id, &[]).await.unwrap();
    assert!(all.len() > 2);
    assert_eq!(lines(&all).iter().collect::<BTreeSet<_>>().len(), 60);
    for row in all.iter().flat_map(|page| &page.results) {
        assert_eq!(
            (row.bits.len(), row.bits.matches('1').count() as f64),
            (100_000, row.best)
        );
    }
    cluster.restart_coordinator();
    let rest = pages(&cluster, &id, &all[0].cursor).await.unwrap();
    assert_eq!(lines(&rest), lines(&all[1..]));
    assert_eq!(
        pages(&cluster, &id, b"other").await.unwrap_err().code(),
        Code::OutOfRange
    );
}

#[tokio::test]
async fn wrong_and_oversized_submissions_are_refused_and_leave_nothing() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    // A file that the coordinator could read, were it willing.
    let beside = cluster.sandbox.write("items.txt", ITEMS).path("items.txt");
    let small = campaign("small", "bpso", 1, 1);
    let text = |text: String| vec![header(&text)];
    let bits = small
        .replace("pisinger", "max-ones")
        .replace("instances", "sizes = [4000000000] #");
    let cases = [
        (vec![], "one header"),
        (vec![chunk("items.txt", ITEMS)], "one header"),
        (vec![header(&small), header(&small)], "one header"),
        (vec![header("")], "either"),
        (vec![header(""), Part::PlanChunk(vec![7; 99])], "damaged"),
        (text(on_file("items.txt")), "not uploaded"),
        (text(on_file(beside.to_str().unwrap())), "not uploaded"),
        (text(campaign("typo", "bspo", 1, 1)), "line 11"),
        (text(campaign("none", "bpso", 0, 1)), "runs"),
        (text(campaign("many", "bpso", 4_000_000_000, 1)), "runs"),
        (
            text(small.clone() + "population = 4000000000\n"),
            "population",
        ),
        (text(bits), "1000000"),
    ];
    for (parts, phrase) in cases {
        let refusal = submit(&cluster, parts).await.unwrap_err();
        assert_eq!(refusal.code(), Code::InvalidArgument, "{refusal}");
        assert!(
            refusal.message().replace(",000", "000").contains(phrase),
            "{phrase}: {refusal}"
        );
    }

    let chunks = std::iter::repeat_n(
        chunk("items.txt", vec![0; CHUNK_BYTES]),
        MAX_UPLOAD_BYTES / CHUNK_BYTES + 1,
    );
    let refusal = submit(&cluster, [header(&small)].into_iter().chain(chunks))
        .await
        .unwrap_err();
    assert_eq!(refusal.code(), Code::ResourceExhausted, "{refusal}");
    assert!(refusal.message().contains("256 MiB"), "{refusal}");
    assert_eq!(
        cluster
            .sandbox
            .path("state/campaigns")
            .read_dir()
            .unwrap()
            .count(),
        0
    );
}

#[tokio::test]
async fn health_needs_no_token_and_reflection_does() {
    let cluster = Cluster::start(&["--token", "word"]);
    let channel = channel(&cluster).await;
    let service = "volery.v1.Coordinator".to_owned();
    let health = HealthClient::new(channel.clone())
        .check(HealthCheckRequest { service })
        .await;
    assert_eq!(
        health.unwrap().into_inner().status(),
        ServingStatus::Serving
    );

    let mut reflection = server_reflection_client::ServerReflectionClient::new(channel);
    let request = || {
        tonic::Request::new(tokio_stream::once(ServerReflectionRequest {
            host: String::new(),
            message_request: Some(MessageRequest::ListServices(String::new())),
        }))
    };
    let refusal = reflection
        .server_reflection_info(request())
        .await
        .unwrap_err();
    assert_eq!(refusal.code(), Code::Unauthenticated);
    let mut request = request();
    request
        .metadata_mut()
        .insert("authorization", "Bearer word".parse().unwrap());
    let mut answers = reflection
        .server_reflection_info(request)
        .await
        .unwrap()
        .into_inner();
    assert!(format!("{:?}", answers.message().await).contains("volery.v1.Coordinator"));
}

#[tokio::test]
async fn health_says_what_the_readiness_probe_says() {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let mut health = HealthClient::new(channel(&cluster).await);
    let mut watches = Vec::new();
    for service in ["", "volery.v1.Coordinator"].map(String::from) {
        watches.push(
            health
                .watch(HealthCheckRequest { service })
                .await
                .unwrap()
                .into_inner(),
        );
    }
    for (status, code) in [
        (ServingStatus::Serving, 200),
        (ServingStatus::NotServing, 503),
    ] {
        for watch in &mut watches {
            assert_eq!(watch.message().await.unwrap().unwrap().status(), status);
        }
        assert_eq!(get(&format!("{}/readyz", cluster.url), &[]).0, code);
        cluster.redis.process.kill();
    }
}
