//! Receives a submission. A large one waits on disk, so a slow one holds up nobody else.

use std::collections::{BTreeMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufReader, Read, Seek, Write};
use std::sync::Arc;

use axum::body::Body;
use axum::extract::Request;
use futures_util::TryStreamExt;
use prost::Message;
use tempfile::SpooledTempFile;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tonic::{Status, Streaming};
use volery_proto::latest::submit_request::Part;
use volery_proto::latest::{CHUNK_BYTES, SubmitHeader, SubmitRequest};

use crate::Error;
use crate::limits::{MAX_UPLOAD_BYTES, MAX_UPLOAD_FILES, UPLOAD_PATIENCE};
use crate::shared::Shared;

/// Tonic takes a cancelled request for one that has ended. Any other error it passes on.
pub(super) async fn keep_cancellation(request: Request) -> Request {
    let cut_off = |_| Status::aborted("the upload was cut off");
    request.map(|body| Body::from_stream(body.into_data_stream().map_err(cut_off)))
}

/// An upload that has ended cleanly.
pub(super) struct Upload {
    pub(super) header: SubmitHeader,
    /// Of data and names.
    pub(super) bytes: usize,
    /// Each message after its length. The file has no name, so nothing is left of it.
    spool: SpooledTempFile,
    /// A unit for each whole MiB.
    room: Vec<OwnedSemaphorePermit>,
}

#[derive(Default)]
pub(super) struct Contents {
    pub(super) files: BTreeMap<String, Vec<u8>>,
    pub(super) plan: Vec<u8>,
}

impl Upload {
    pub(super) async fn receive(
        shared: &Arc<Shared>,
        room: &Arc<Semaphore>,
        mut stream: Streaming<SubmitRequest>,
    ) -> Result<Self, Status> {
        let misplaced =
            || Status::invalid_argument("a submission has one header, which comes first");
        let Some(Part::Header(header)) = next(&mut stream).await? else {
            return Err(misplaced());
        };
        let promised = header.upload_bytes;
        if promised.is_some_and(|bytes| bytes > MAX_UPLOAD_BYTES as u64) {
            return Err(too_large());
        }
        let mut upload = Self {
            header,
            bytes: 0,
            spool: tempfile::spooled_tempfile_in(CHUNK_BYTES, &shared.folder.term.folder),
            room: Vec::new(),
        };
        let (mut names, hasher) = (HashSet::new(), RandomState::new());
        let (mut received, mut spooled) = (0, 0);
        while let Some(part) = next(&mut stream).await? {
            let (name, data) = match &part {
                Part::Header(_) => return Err(misplaced()),
                Part::File(chunk) => {
                    names.insert(hasher.hash_one(&chunk.name));
                    (chunk.name.len(), chunk.data.len())
                }
                Part::PlanChunk(chunk) => (0, chunk.len()),
            };
            received += data as u64;
            upload.bytes += name + data;
            if upload.bytes > MAX_UPLOAD_BYTES || names.len() > MAX_UPLOAD_FILES {
                return Err(too_large());
            }
            let message = SubmitRequest { part: Some(part) }.encode_to_vec();
            spooled += message.len() + size_of::<u32>();
            while upload.room.len() < spooled >> 20 {
                let unit = Arc::clone(room).try_acquire_owned();
                upload.room.push(unit.map_err(|_| too_many())?);
            }
            let spool = shared.blocking(move |shared| {
                let length = (message.len() as u32).to_le_bytes();
                (upload.spool.write_all(&length))
                    .and_then(|()| upload.spool.write_all(&message))
                    .map_err(Error::disk(&shared.folder.term.folder))?;
                Ok(upload)
            });
            upload = spool.await?;
        }
        match promised {
            Some(bytes) if bytes != received => Err(Status::invalid_argument(format!(
                "the header's upload_bytes is {bytes}, but the chunks had {received}; send it again"
            ))),
            _ => Ok(upload),
        }
    }

    /// Blocks.
    pub(super) fn contents(&mut self) -> io::Result<Contents> {
        self.spool.rewind()?;
        let mut spool = BufReader::new(&mut self.spool);
        let (mut contents, mut length) = (Contents::default(), [0; 4]);
        while spool.read(&mut length[..1])? > 0 {
            spool.read_exact(&mut length[1..])?;
            let mut message = vec![0; u32::from_le_bytes(length) as usize];
            spool.read_exact(&mut message)?;
            match SubmitRequest::decode(message.as_slice())?.part {
                Some(Part::File(chunk)) => {
                    (contents.files.entry(chunk.name).or_default()).extend(chunk.data);
                }
                Some(Part::PlanChunk(chunk)) => contents.plan.extend(chunk),
                _ => {}
            }
        }
        Ok(contents)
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

pub(super) fn too_many() -> Status {
    Status::unavailable("the coordinator is receiving too many submissions at once")
}

pub(super) fn too_large() -> Status {
    Status::resource_exhausted(format!(
        "a submission may have {} MiB of data in {MAX_UPLOAD_FILES} files; split the campaign",
        MAX_UPLOAD_BYTES >> 20
    ))
}
