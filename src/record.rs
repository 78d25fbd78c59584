//! The frame of what the library hands out to be saved: a signature, a version, little-endian
//! fields, and a checksum.

/// Why a record cannot be opened.
pub(crate) enum Unreadable {
    Damaged,
    Newer,
}

pub(crate) struct Writer(Vec<u8>);

impl Writer {
    pub(crate) fn new(signature: &[u8; 4], version: u8) -> Self {
        Self([&signature[..], &[version]].concat())
    }

    pub(crate) fn count(&mut self, count: usize) {
        self.0.extend((count as u32).to_le_bytes());
    }

    pub(crate) fn number(&mut self, number: f64) {
        self.0.extend(number.to_le_bytes());
    }

    pub(crate) fn single(&mut self, number: f32) {
        self.0.extend(number.to_le_bytes());
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    pub(crate) fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.0.extend(checksum(&self.0));
        self.0
    }
}

/// Each field is `None` if the record ends before it, or it is not a finite number or not text.
pub(crate) struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub(crate) fn new(
        record: &'a [u8],
        signature: &[u8; 4],
        newest_version: u8,
    ) -> Result<Self, Unreadable> {
        let Some([version, rest @ ..]) = record.strip_prefix(signature) else {
            return Err(Unreadable::Damaged);
        };
        if *version > newest_version {
            return Err(Unreadable::Newer);
        }
        match rest.split_last_chunk() {
            Some((fields, &sum)) if sum == checksum(&record[..record.len() - 4]) => {
                Ok(Self(fields))
            }
            _ => Err(Unreadable::Damaged),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn array<const LENGTH: usize>(&mut self) -> Option<[u8; LENGTH]> {
        self.0.split_off(..LENGTH)?.try_into().ok()
    }

    pub(crate) fn count(&mut self) -> Option<usize> {
        Some(u32::from_le_bytes(self.array()?) as usize)
    }

    pub(crate) fn number(&mut self) -> Option<f64> {
        Some(f64::from_le_bytes(self.array()?)).filter(|number| number.is_finite())
    }

    pub(crate) fn single(&mut self) -> Option<f32> {
        Some(f32::from_le_bytes(self.array()?)).filter(|number| number.is_finite())
    }

    pub(crate) fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.count()?;
        self.0.split_off(..length)
    }

    pub(crate) fn text(&mut self) -> Option<String> {
        Some(str::from_utf8(self.bytes()?).ok()?.to_owned())
    }
}

/// FNV-1a. It changes with any one byte.
fn checksum(bytes: &[u8]) -> [u8; 4] {
    let step = |sum: u32, &byte: &u8| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    bytes.iter().fold(0x811c_9dc5, step).to_le_bytes()
}
