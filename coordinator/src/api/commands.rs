//! The calls that change something. Each blocks, and is on disk when it returns.

use std::collections::HashSet;
use std::sync::{Arc, PoisonError};
use std::time::SystemTime;

use tonic::Status;
use volery_campaign::{Digest, Plan, Store};
use volery_proto::latest::{State, SubmitHeader};

use crate::Error;
use crate::archive::Archive;
use crate::campaign::{Campaign, instance_bytes};
use crate::folder::{Orders, RequestedState};
use crate::limits::MAX_CAMPAIGNS;
use crate::shared::Shared;

const COPIED_AT_ONCE: usize = 8 << 20;

#[derive(Clone, Copy, Debug)]
pub(super) enum Command {
    Pause,
    Resume,
    Cancel,
    Retry,
    Prioritise(i32),
}

/// Returns the campaign's whole id.
pub(super) fn apply(shared: &Shared, prefix: &str, command: Command) -> Result<String, Status> {
    let mut ledger = shared.ledger();
    let id = ledger.resolve(prefix)?;
    let campaign = &ledger.campaigns[&id];
    let state = campaign.state();
    let reopens = match command {
        Command::Resume => state == State::Cancelled,
        Command::Retry => state == State::Finished && campaign.failed_runs > 0,
        _ => false,
    };
    if reopens {
        ledger.check_room(campaign.total_runs, campaign.instance_bytes)?;
    }
    if let Some(campaign) = ledger.campaigns.get_mut(&id) {
        let mut request = |state| campaign.reorder(|orders| orders.requested = state);
        match (command, state) {
            (Command::Prioritise(level), _) => campaign.reorder(|orders| orders.priority = level),
            (Command::Retry, _) => campaign.retry(),
            (_, State::Finished) | (Command::Pause, State::Cancelled) => Ok(()),
            (Command::Pause, _) => request(RequestedState::Pause),
            (Command::Resume, _) => request(RequestedState::Run),
            (Command::Cancel, _) => request(RequestedState::Cancel),
        }?;
    }
    ledger.changes += 1;
    tracing::info!(campaign = id, ?command, "applied a command");
    Ok(id)
}

/// Returns the campaign's whole id.
pub(super) fn delete(shared: &Shared, prefix: &str) -> Result<String, Status> {
    let _doorway = shared
        .doorway
        .lock()
        .unwrap_or_else(PoisonError::into_inner);
    let mut ledger = shared.ledger();
    let id = match ledger.unreadable.contains_key(prefix) {
        true => prefix.to_owned(),
        false => ledger.resolve(prefix)?,
    };
    shared.folder.remove(&id)?;
    ledger.campaigns.remove(&id);
    ledger.unreadable.remove(&id);
    ledger.changes += 1;
    tracing::info!(campaign = id, "deleted");
    Ok(id)
}

/// Returns the campaign's id, and whether it is new.
pub(super) fn admit(
    shared: &Shared,
    plan: Plan,
    header: &SubmitHeader,
) -> Result<(String, bool), Status> {
    let mut id = Digest::of(&[&plan.digest().0, header.fresh_key.as_bytes()]).to_string();
    id.truncate(16);
    let _doorway = shared
        .doorway
        .lock()
        .unwrap_or_else(PoisonError::into_inner);

    let known = shared.ledger().campaigns.get(&id).map(Campaign::state);
    if let Some(state) = known {
        if let Some(priority) = header.priority {
            apply(shared, &id, Command::Prioritise(priority))?;
        }
        if state == State::Cancelled {
            apply(shared, &id, Command::Resume)?;
        }
        return Ok((id, false));
    }

    let mut donors = find_room(shared, &id, &plan)?;
    if !header.fresh_key.is_empty() {
        donors.clear();
    }
    shared.folder.add(&id, |folder| {
        let mut store = Store::create(folder, plan, false)?;
        for donor in donors {
            copy_results(&donor, &mut store)?;
        }
        let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let orders = Orders {
            submitted_unix_microseconds: since_epoch.as_micros() as u64,
            priority: header.priority.unwrap_or(0),
            requested: RequestedState::Run,
            reused_runs: store.done_runs(),
        };
        orders.write(folder, &shared.folder.term)
    })?;
    let max_attempts = shared.ledger().max_attempts;
    let campaign =
        Campaign::load(&id, shared.folder.archive(&id), max_attempts).inspect_err(|_| {
            let _ = shared.folder.remove(&id);
        })?;
    tracing::info!(
        campaign = id,
        name = campaign.name,
        runs = campaign.total_runs,
        reused = campaign.done_runs,
        "submitted"
    );
    let mut ledger = shared.ledger();
    ledger.campaigns.insert(id.clone(), campaign);
    ledger.changes += 1;
    Ok((id, true))
}

/// Checks that the plan can be taken on, and returns the campaigns that share a job with it.
fn find_room(shared: &Shared, id: &str, plan: &Plan) -> Result<Vec<Arc<Archive>>, Status> {
    let jobs: HashSet<_> = plan.jobs.iter().map(|planned| planned.job.key()).collect();
    let ledger = shared.ledger();
    if let Some(cause) = ledger.unreadable.get(id) {
        return Err(Status::data_loss(format!(
            "the coordinator has this campaign, but {cause}. Run `volery delete {id}` to start over"
        )));
    }
    if ledger.campaigns.len() >= MAX_CAMPAIGNS {
        return Err(Status::resource_exhausted(format!(
            "the coordinator keeps at most {MAX_CAMPAIGNS} campaigns; delete some"
        )));
    }
    ledger.check_room(plan.total_runs(), instance_bytes(plan))?;
    let donors = (ledger.campaigns.values())
        .filter(|campaign| campaign.done_runs > 0 && !campaign.jobs.is_disjoint(&jobs));
    Ok(donors.map(|donor| Arc::clone(&donor.archive)).collect())
}

/// Copies the results that `store` lacks. What cannot be read is simply run again.
fn copy_results(donor: &Archive, store: &mut Store) -> Result<(), Error> {
    let Ok(donor) = donor.open() else {
        return Ok(());
    };
    let mut cursor = 0;
    while store.missing_runs() > 0 {
        let read = donor.read().since(cursor, COPIED_AT_ONCE);
        let Some((mut records, next)) = read.ok().filter(|(records, _)| !records.is_empty()) else {
            break;
        };
        records.retain(|record| record.outcome.is_ok());
        store.append(&records)?;
        cursor = next;
    }
    Ok(())
}
