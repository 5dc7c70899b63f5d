//! The messages of format 2, in Protocol Buffers.
//!
//! To store something more, add a field with a new tag, whose absence means what older files meant.
//! Older readers pass over it. Never change a tag or use one again.

use prost::Message;

/// A plan is this, and then its instances, configurations, jobs and cells, each after its length.
/// So the counts are checked before any memory is taken for them.
#[derive(Message)]
pub(crate) struct Plan {
    #[prost(string, tag = "1")]
    pub name: String,
    #[prost(uint64, tag = "2")]
    pub seed: u64,
    #[prost(string, tag = "3")]
    pub source: String,
    #[prost(string, tag = "4")]
    pub version: String,
    #[prost(string, repeated, tag = "5")]
    pub published: Vec<String>,
    #[prost(string, optional, tag = "6")]
    pub control: Option<String>,
    /// 0 is exact, and 1 Pratt's with the normal approximation.
    #[prost(uint32, tag = "7")]
    pub wilcoxon: u32,
    #[prost(uint32, tag = "8")]
    pub instances: u32,
    #[prost(uint32, tag = "9")]
    pub configurations: u32,
    #[prost(uint32, tag = "10")]
    pub jobs: u32,
    #[prost(uint32, tag = "11")]
    pub cells: u32,
}

#[derive(Message)]
pub(crate) struct Instance {
    #[prost(string, tag = "1")]
    pub name: String,
    #[prost(string, tag = "2")]
    pub origin: String,
    #[prost(string, tag = "3")]
    pub kind: String,
    #[prost(bytes, tag = "4")]
    pub payload: Vec<u8>,
    #[prost(bytes, tag = "5")]
    pub digest: Vec<u8>,
    #[prost(uint32, tag = "6")]
    pub bits: u32,
    #[prost(bool, tag = "7")]
    pub is_minimised: bool,
    #[prost(double, optional, tag = "8")]
    pub reference: Option<f64>,
    #[prost(bool, tag = "9")]
    pub reference_is_optimal: bool,
    #[prost(bytes, tag = "10")]
    pub details: Vec<u8>,
    #[prost(uint32, tag = "11")]
    pub revision: u32,
    /// With several objectives, their [`Goals`]. They are decoded once their size is checked.
    #[prost(bytes, tag = "12")]
    pub goals: Vec<u8>,
    #[prost(double, repeated, tag = "13")]
    pub reference_point: Vec<f64>,
    /// One point after another.
    #[prost(double, repeated, tag = "14")]
    pub exact_front: Vec<f64>,
}

#[derive(Message)]
pub(crate) struct Goals {
    #[prost(string, repeated, tag = "1")]
    pub names: Vec<String>,
    #[prost(bool, repeated, tag = "2")]
    pub are_minimised: Vec<bool>,
}

#[derive(Message)]
pub(crate) struct Configuration {
    #[prost(string, tag = "1")]
    pub label: String,
    #[prost(string, tag = "2")]
    pub algorithm: String,
    /// In `postcard`. It is a map, so it takes any new parameter.
    #[prost(bytes, tag = "3")]
    pub settings: Vec<u8>,
}

/// Its seed is the plan's, and its problem the instance's.
#[derive(Message)]
pub(crate) struct Job {
    #[prost(uint32, tag = "1")]
    pub instance: u32,
    #[prost(uint32, tag = "2")]
    pub runs: u32,
    #[prost(string, tag = "3")]
    pub algorithm: String,
    #[prost(uint32, tag = "4")]
    pub revision: u32,
    #[prost(bytes, tag = "5")]
    pub settings: Vec<u8>,
    #[prost(oneof = "Budget", tags = "6, 7, 8, 9")]
    pub budget: Option<Budget>,
    #[prost(double, optional, tag = "10")]
    pub target: Option<f64>,
}

#[derive(prost::Oneof)]
pub(crate) enum Budget {
    #[prost(uint64, tag = "6")]
    Iterations(u64),
    #[prost(uint64, tag = "7")]
    Evaluations(u64),
    #[prost(uint64, tag = "8")]
    EvaluationsPerBit(u64),
    #[prost(double, tag = "9")]
    Seconds(f64),
}

#[derive(Message)]
pub(crate) struct Cell {
    #[prost(uint32, tag = "1")]
    pub instance: u32,
    #[prost(uint32, tag = "2")]
    pub configuration: u32,
    #[prost(uint32, tag = "3")]
    pub job: u32,
    #[prost(uint32, tag = "4")]
    pub runs: u32,
}

/// What a worker needs of a job besides format 1.
#[derive(Message)]
pub(crate) struct JobAdditions {
    #[prost(string, tag = "1")]
    pub kind: String,
    #[prost(uint32, optional, tag = "2")]
    pub problem_revision: Option<u32>,
    #[prost(double, repeated, tag = "3")]
    pub reference_point: Vec<f64>,
}

/// What follows the head of a journal's entry.
#[derive(Message)]
pub(crate) struct Record {
    #[prost(double, tag = "1")]
    pub seconds: f64,
    /// Why it failed. A failure has nothing else.
    #[prost(string, tag = "2")]
    pub reason: String,
    #[prost(uint32, tag = "3")]
    pub bits: u32,
    #[prost(fixed64, repeated, tag = "4")]
    pub words: Vec<u64>,
    /// Always written, since a default would be left out and −0 would come back as 0.
    #[prost(double, optional, tag = "5")]
    pub value: Option<f64>,
    #[prost(double, tag = "6")]
    pub violation: f64,
    #[prost(uint64, tag = "7")]
    pub evaluations: u64,
    #[prost(uint64, tag = "8")]
    pub iterations: u64,
    #[prost(uint64, tag = "9")]
    pub evaluations_to_best: u64,
    #[prost(uint64, repeated, tag = "10")]
    pub trace_evaluations: Vec<u64>,
    #[prost(double, repeated, tag = "11")]
    pub trace_values: Vec<f64>,
    #[prost(bool, repeated, tag = "12")]
    pub trace_feasible: Vec<bool>,
    /// The values of its front, one point after another, and then their words in the same way.
    #[prost(double, repeated, tag = "13")]
    pub front_values: Vec<f64>,
    #[prost(fixed64, repeated, tag = "14")]
    pub front_words: Vec<u64>,
}
