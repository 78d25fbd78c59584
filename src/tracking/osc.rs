//! A reader of OSC 1.0 packets that neither recurses nor allocates, whatever it is sent.

const BUNDLE_TAG: &[u8] = b"#bundle\0";
/// The tag and a time, which is ignored: a pose is for now.
const BUNDLE_HEADER_BYTES: usize = 16;
const MAX_NESTING: usize = 16;
/// `/head_pose` has the most, with seven.
const MAX_ARGUMENTS: usize = 8;

#[derive(Debug, Clone, Copy)]
pub(super) struct Message<'a> {
    pub address: &'a str,
    numbers: [f64; MAX_ARGUMENTS],
    count: Option<usize>,
}

impl Message<'_> {
    /// The arguments, or `None` if they are too many, cut short or not all finite numbers.
    pub fn numbers(&self) -> Option<&[f64]> {
        self.count.map(|count| &self.numbers[..count])
    }
}

/// Visits a packet's messages in order, skipping what is damaged or nested too deep.
pub(super) fn for_each_message<'a>(packet: &'a [u8], mut visit: impl FnMut(Message<'a>)) {
    let mut open_bundles: [&[u8]; MAX_NESTING] = [&[]; MAX_NESTING];
    let mut depth = 0;
    let mut element = Some(packet);
    loop {
        match element {
            Some(bundle) if bundle.starts_with(BUNDLE_TAG) => {
                if depth < MAX_NESTING {
                    open_bundles[depth] = bundle.get(BUNDLE_HEADER_BYTES..).unwrap_or_default();
                    depth += 1;
                }
            }
            Some(bytes) => read_message(bytes).into_iter().for_each(&mut visit),
            None => depth -= 1,
        }
        if depth == 0 {
            return;
        }
        element = take_element(&mut open_bundles[depth - 1]);
    }
}

fn take_element<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = u32::from_be_bytes(take(bytes)?);
    bytes.split_off(..length as usize)
}

fn read_message(mut bytes: &[u8]) -> Option<Message<'_>> {
    let address = std::str::from_utf8(take_string(&mut bytes)?).ok()?;
    let tags = take_string(&mut bytes)?.strip_prefix(b",")?;
    let mut numbers = [0.0; MAX_ARGUMENTS];
    let read = (numbers.iter_mut().zip(tags))
        .map_while(|(number, &tag)| take_number(&mut bytes, tag).map(|value| *number = value))
        .count();
    address.starts_with('/').then_some(Message {
        address,
        numbers,
        count: (read == tags.len()).then_some(read),
    })
}

fn take_number(bytes: &mut &[u8], tag: u8) -> Option<f64> {
    let number = match tag {
        b'i' => f64::from(i32::from_be_bytes(take(bytes)?)),
        b'h' => i64::from_be_bytes(take(bytes)?) as f64,
        b'f' => f64::from(f32::from_be_bytes(take(bytes)?)),
        b'd' => f64::from_be_bytes(take(bytes)?),
        _ => return None,
    };
    number.is_finite().then_some(number)
}

/// A string ends with a zero byte, and is padded to a multiple of four bytes.
fn take_string<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = bytes.iter().position(|&byte| byte == 0)?;
    let padded = bytes.split_off(..(length + 1).next_multiple_of(4))?;
    Some(&padded[..length])
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}
