//! Version 7.3: HDF5, with a dataset for each variable and its dimensions reversed.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use anyhow::{Result, ensure};
use hdf5_reader::{Dataset, Datatype, Hdf5File, OpenOptions, SliceInfo, SliceInfoElem, Storage};

use super::{Array, MAX_TEXT_CHARACTERS, MatFile, Store, Variable, damaged, matrix_shape, text_of};

/// Deflate packs at most 1032 bytes into one, so a file cannot hold more than this times its size.
const MAX_EXPANSION: u64 = 1100;

pub(super) struct Values {
    dataset: Dataset,
    /// Which of the dataset's dimensions are MATLAB's rows and columns.
    axes: [Option<usize>; 2],
}

pub(super) fn read(storage: Arc<dyn Storage>, wanted: &[&str]) -> Result<MatFile> {
    let max_bytes = storage.len().saturating_mul(MAX_EXPANSION);
    let max_read_bytes = usize::try_from(max_bytes)
        .unwrap_or(usize::MAX)
        .min(1 << 30);
    let options = OpenOptions::default()
        .with_max_chunk_bytes(max_read_bytes)
        .with_max_read_bytes(max_read_bytes);
    without_panics(|| {
        let file = Hdf5File::from_storage_with_options(storage, options).map_err(damaged)?;
        let root = file.root_group().map_err(damaged)?;
        let (groups, datasets) = root.member_names().map_err(damaged)?;
        let mut variables = BTreeMap::new();
        for name in groups.into_iter().filter(|name| !name.starts_with('#')) {
            variables.insert(name, Variable::Other("a struct, or sparse"));
        }
        for name in datasets {
            let variable = match wanted.contains(&name.as_str()) {
                true => variable(root.dataset(&name).map_err(damaged)?, max_bytes)?,
                false => Variable::NotRead,
            };
            variables.insert(name, variable);
        }
        Ok(MatFile(variables))
    })
}

fn variable(dataset: Dataset, max_bytes: u64) -> Result<Variable> {
    // An empty matrix is stored as the list of its dimensions.
    if dataset.attribute("MATLAB_empty").is_ok() {
        return Ok(Variable::Empty);
    }
    let dimensions: Vec<u64> = dataset.shape().iter().rev().copied().collect();
    let shape = match matrix_shape(&dimensions) {
        Ok(shape) => shape,
        Err(variable) => return Ok(variable),
    };
    let count = shape[0].saturating_mul(shape[1]);
    let class = dataset
        .attribute("MATLAB_class")
        .and_then(|class| class.read_string())
        .unwrap_or_default();
    let value_bytes = match dataset.dtype() {
        _ if dataset.attribute("MATLAB_object_decode").is_ok() => {
            return Ok(Variable::Other("an object"));
        }
        Datatype::FloatingPoint { size, .. } | Datatype::FixedPoint { size, .. } => {
            u64::from(*size)
        }
        Datatype::Compound { .. } => return Ok(Variable::Complex),
        Datatype::String { .. } | Datatype::VarLen { .. } if count == 1 => {
            return Ok(Variable::Text(dataset.read_string().map_err(damaged)?));
        }
        _ => return Ok(Variable::Other("not made of numbers")),
    };
    ensure!(
        (count as u64).saturating_mul(value_bytes.max(1)) <= max_bytes,
        damaged("a variable is larger than the file could hold")
    );
    let rank = dimensions.len();
    let mut axes = (0..rank)
        .rev()
        .filter(|&axis| rank <= 2 || dataset.shape()[axis] > 1);
    let values = Values {
        axes: [axes.next(), axes.next()],
        dataset,
    };
    Ok(match class.as_str() {
        "char" if count <= MAX_TEXT_CHARACTERS => {
            Variable::Text(text_of(&values.read(0..shape[0], 0..shape[1])?))
        }
        "char" => Variable::Other("text"),
        _ => Variable::Numbers(Array {
            shape,
            store: Store::V73(Box::new(values)),
        }),
    })
}

impl Values {
    pub fn read(&self, rows: Range<usize>, columns: Range<usize>) -> Result<Vec<f64>> {
        let count = rows.len() * columns.len();
        let mut selections = vec![SliceInfoElem::Index(0); self.dataset.ndim()];
        for (axis, range) in self.axes.into_iter().zip([rows, columns]) {
            if let Some(axis) = axis {
                selections[axis] = SliceInfoElem::Slice {
                    start: range.start as u64,
                    end: range.end as u64,
                    step: 1,
                };
            }
        }
        let selection = SliceInfo { selections };
        macro_rules! of {
            ($type:ty) => {{
                let values = match self.dataset.ndim() {
                    0 => self.dataset.read_array::<$type>(),
                    _ => self.dataset.read_slice::<$type>(&selection),
                };
                Ok(values
                    .map_err(damaged)?
                    .iter()
                    .map(|&value| value as f64)
                    .collect())
            }};
        }
        let values: Vec<f64> = without_panics(|| match *self.dataset.dtype() {
            Datatype::FloatingPoint { size: 4, .. } => of!(f32),
            Datatype::FloatingPoint { size: 8, .. } => of!(f64),
            Datatype::FixedPoint {
                size: 2,
                signed: true,
                ..
            } => of!(i16),
            Datatype::FixedPoint {
                size: 2,
                signed: false,
                ..
            } => of!(u16),
            Datatype::FixedPoint {
                size: 4,
                signed: true,
                ..
            } => of!(i32),
            Datatype::FixedPoint {
                size: 4,
                signed: false,
                ..
            } => of!(u32),
            Datatype::FixedPoint {
                size: 8,
                signed: true,
                ..
            } => of!(i64),
            Datatype::FixedPoint {
                size: 8,
                signed: false,
                ..
            } => of!(u64),
            _ => anyhow::bail!("its type of number is not supported; save it as single or double"),
        })?;
        ensure!(
            values.len() == count,
            damaged("its size and its shape disagree")
        );
        Ok(values)
    }
}

/// The HDF5 reader is not ours, and a damaged file must end in an error whatever it does.
fn without_panics<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(damaged("its structure makes no sense")))
}
