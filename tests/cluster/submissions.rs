//! Callers that stall, leave or cancel store nothing, and hold nobody up.

use prost::Message;
use rand::{RngExt, SeedableRng};
use tonic::Code;
use tonic::codegen::http;
use volery_proto::latest::submit_request::Part;
use volery_proto::latest::{SubmitHeader, SubmitRequest};

use crate::api::{chunk, header, on_file, submit};
use crate::rig::{Cluster, ENDLESS_LEASE, campaign};
use crate::support::wait_until;

/// A submission on a connection of its own, frame by frame.
struct Call {
    upload: h2::SendStream<prost::bytes::Bytes>,
    reply: h2::client::ResponseFuture,
    client: h2::client::SendRequest<prost::bytes::Bytes>,
    ping: h2::PingPong,
    connection: tokio::task::JoinHandle<Result<(), h2::Error>>,
}

impl Call {
    async fn start(cluster: &Cluster, host: &str, parts: Vec<Part>) -> Self {
        let socket = tokio::net::TcpStream::connect(("127.0.0.1", cluster.coordinator.port()));
        let (mut client, mut connection) =
            h2::client::handshake(socket.await.unwrap()).await.unwrap();
        let ping = connection.ping_pong().unwrap();
        let request = http::Request::post(format!("http://{host}/volery.v1.Coordinator/Submit"))
            .header("content-type", "application/grpc");
        let (reply, mut upload) = client
            .send_request(request.body(()).unwrap(), false)
            .unwrap();
        for part in parts {
            let message = SubmitRequest { part: Some(part) }.encode_to_vec();
            let frame = [&[0][..], &(message.len() as u32).to_be_bytes(), &message].concat();
            upload.send_data(frame.into(), false).unwrap();
        }
        let connection = tokio::spawn(connection);
        let mut call = Self {
            upload,
            reply,
            client,
            ping,
            connection,
        };
        call.flush().await;
        call
    }

    /// Returns once the coordinator has read what was sent. A ping may overtake it, so it takes two.
    async fn flush(&mut self) {
        for _ in 0..2 {
            self.ping.ping(h2::Ping::opaque()).await.unwrap();
        }
    }

    fn finish(&mut self) {
        self.upload.send_data(Default::default(), true).unwrap();
    }
}

fn half_of_a_table() -> Vec<Part> {
    let text = on_file("items.csv").replace("file =", "capacity = 9\nfile =");
    vec![
        header(&text),
        chunk("items.csv", "profit,weight\n6,2\n10,4\n12,6\n"),
    ]
}

#[tokio::test(flavor = "multi_thread")]
async fn an_upload_that_does_not_end_cleanly_stores_nothing() {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    for reason in [Some(h2::Reason::CANCEL), Some(h2::Reason::NO_ERROR), None].repeat(5) {
        let mut call = Call::start(&cluster, "localhost", half_of_a_table()).await;
        match reason {
            Some(reason) => {
                call.upload.send_reset(reason);
                call.flush().await;
            }
            None => call.connection.abort(),
        }
    }
    let mut short = half_of_a_table();
    if let Part::Header(SubmitHeader { upload_bytes, .. }) = &mut short[0] {
        *upload_bytes = Some(1000);
    }
    let refusal = submit(&cluster, short).await.unwrap_err();
    assert_eq!(refusal.code(), Code::InvalidArgument);
    assert!(refusal.message().contains("upload_bytes is 1000"));

    // Had any of them been stored, this would not be new. It has no length, as released clients send.
    assert!(submit(&cluster, half_of_a_table()).await.unwrap().created);
    cluster.restart_coordinator();
    assert_eq!(cluster.campaigns().len(), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn stalled_uploads_hold_nobody_up() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let mut stalled = Vec::new();
    for _ in 0..20 {
        stalled.push(Call::start(&cluster, "localhost", half_of_a_table()).await);
    }
    cluster.submit(&campaign("prompt", "bpso", 1, 1), &[]);
    // Had that waited for a place, one of these would have been given up to make it.
    for mut call in stalled {
        call.finish();
        let reply = call.reply.await.unwrap();
        assert_eq!(reply.headers().get("grpc-status"), None);
    }
}

/// Knapsacks with ten capacities, each of which takes the prover a moment: minutes in all.
fn slow_to_plan(seed: u64) -> Vec<Part> {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut file = "1000\n".to_owned();
    for _ in 0..1000 {
        let items = [(); 60].map(|()| [(); 10].map(|()| rng.random_range(1..1000u32)));
        let profits = items.map(|item| item.iter().sum::<u32>() / 10 + rng.random_range(0..50));
        let weights = (0..10).flat_map(|row| items.map(|item| item[row]));
        let numbers = profits.into_iter().chain(weights).chain([15_000; 10]);
        file += "60 10 0\n";
        file.extend(numbers.map(|number| format!("{number} ")));
        file += "\n";
    }
    vec![header(&on_file("many.txt")), chunk("many.txt", file)]
}

#[tokio::test(flavor = "multi_thread")]
async fn slow_plans_show_their_progress_take_turns_and_stop_when_their_callers_leave() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let planning = || cluster.overview()["planning"].as_array().unwrap().clone();
    let mut slow = Vec::new();
    for seed in 0..4 {
        let mut call = Call::start(&cluster, "localhost", slow_to_plan(seed)).await;
        call.finish();
        slow.push(call);
    }
    wait_until("all four are proving", || {
        planning()
            .iter()
            .filter(|each| each["total_instances"] == 1000)
            .count()
            == 4
    });
    cluster
        .volery(&["status"])
        .prints(&["of 1,000 instances are ready"]);
    cluster.submit(&campaign("prompt", "bpso", 1, 1), &[]);
    assert_eq!(planning().len(), 4);

    slow.pop().unwrap().connection.abort();
    slow.iter_mut()
        .for_each(|call| call.upload.send_reset(h2::Reason::CANCEL));
    wait_until("they stop", || {
        cluster.coordinator.log().matches("caller has left").count() == 4
    });
    assert_eq!((planning().len(), cluster.campaigns().len()), (0, 1));
}

#[tokio::test(flavor = "multi_thread")]
async fn without_a_token_calls_are_taken_only_by_this_machine_s_names() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let Call {
        reply,
        client: _client,
        upload: _upload,
        ..
    } = Call::start(&cluster, "rebound.test", half_of_a_table()).await;
    let status = tonic::Status::from_header_map(reply.await.unwrap().headers()).unwrap();
    assert_eq!(status.code(), Code::PermissionDenied);
    assert!(status.message().contains("give it a token"));
}
