//! What the host can automate and save. IDs are in users' projects, and never change.

mod choices;
mod list;
mod table;

pub(crate) use choices::*;
pub(crate) use list::AuricleParams;
pub(crate) use table::{ParamTable, Parameter, host_id};
