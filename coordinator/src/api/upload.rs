//! Receives a submission, and makes a checked plan of it.

use std::collections::BTreeMap;

use tonic::{Status, Streaming};
use volery_campaign::{Plan, Planner};
use volery_datasets::Sources;
use volery_proto::v1::submit_request::Part;
use volery_proto::v1::{SubmitHeader, SubmitRequest};

use crate::campaign::instance_bytes;
use crate::limits::{MAX_UPLOAD_BYTES, MAX_UPLOAD_FILES, UPLOAD_PATIENCE};
use crate::shared::Shared;

pub(super) struct Upload {
    header: SubmitHeader,
    files: BTreeMap<String, Vec<u8>>,
    plan: Vec<u8>,
}

impl Upload {
    pub(super) async fn receive(mut stream: Streaming<SubmitRequest>) -> Result<Self, Status> {
        let misplaced =
            || Status::invalid_argument("a submission has one header, which comes first");
        let Some(Part::Header(header)) = next(&mut stream).await? else {
            return Err(misplaced());
        };
        let (mut files, mut plan) = (BTreeMap::<_, Vec<u8>>::new(), Vec::new());
        let mut bytes = 0;
        while let Some(part) = next(&mut stream).await? {
            match part {
                Part::Header(_) => return Err(misplaced()),
                Part::File(chunk) => {
                    bytes += chunk.name.len() + chunk.data.len();
                    files.entry(chunk.name).or_default().extend(chunk.data);
                }
                Part::PlanChunk(chunk) => {
                    bytes += chunk.len();
                    plan.extend(chunk);
                }
            }
            if bytes > MAX_UPLOAD_BYTES || files.len() > MAX_UPLOAD_FILES {
                return Err(too_large());
            }
        }
        Ok(Self {
            header,
            files,
            plan,
        })
    }

    /// Blocks. It opens no path that the client names.
    pub(super) fn into_plan(self, shared: &Shared) -> Result<(Plan, SubmitHeader), Status> {
        let text = &self.header.campaign_toml;
        let planned = match (text.is_empty(), self.plan.is_empty()) {
            (false, true) => {
                let mut sources = Sources::uploads(self.files);
                if shared.data.is_some() {
                    sources = sources.with_data_folder(shared.data.clone());
                }
                let tables = volery_report::published_tables();
                Planner::new(&shared.registry, &sources)
                    .published_tables(&tables)
                    .plan("campaign_toml", text)
            }
            (true, false) => Plan::decode(&self.plan)
                .and_then(|plan| plan.validate(&shared.registry).map(|()| plan)),
            _ => {
                let advice = "send either the header's campaign_toml or plan chunks";
                return Err(Status::invalid_argument(advice));
            }
        };
        // The message travels in a header, and clients refuse long ones.
        let brief = |error: volery_campaign::Error| -> String {
            error.to_string().chars().take(1500).collect()
        };
        let plan = planned.map_err(|error| Status::invalid_argument(brief(error)))?;
        if instance_bytes(&plan) > MAX_UPLOAD_BYTES {
            return Err(too_large());
        }
        Ok((plan, self.header))
    }
}

async fn next(stream: &mut Streaming<SubmitRequest>) -> Result<Option<Part>, Status> {
    let message = tokio::time::timeout(UPLOAD_PATIENCE, stream.message()).await;
    match message.map_err(|_| Status::unavailable("the upload stalled"))?? {
        Some(SubmitRequest { part: None }) => Err(Status::invalid_argument(
            "a message of the submission is empty",
        )),
        message => Ok(message.and_then(|message| message.part)),
    }
}

fn too_large() -> Status {
    Status::resource_exhausted(format!(
        "a submission may have {} MiB of data in {MAX_UPLOAD_FILES} files; split the campaign",
        MAX_UPLOAD_BYTES >> 20
    ))
}
