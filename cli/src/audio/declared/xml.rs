//! Finding elements in the XML that recorders write, which is often padded or not well formed.

/// The attributes and the content of each element of this name, in any namespace.
pub(super) fn elements<'a>(xml: &'a str, name: &str) -> Vec<(&'a str, &'a str)> {
    let (mut found, mut open) = (Vec::new(), None);
    let mut offset = 0;
    for piece in xml.split_inclusive('>') {
        let end = offset + piece.len();
        if let Some((before, tag)) = piece.rsplit_once('<') {
            let full_name = tag
                .split([' ', '\t', '\r', '\n', '>'])
                .next()
                .unwrap_or(tag);
            if full_name.rsplit([':', '/']).next() == Some(name) {
                if !tag.starts_with('/') {
                    open = Some((tag, end));
                } else if let Some((attributes, start)) = open.take() {
                    found.push((attributes, xml[start..offset + before.len()].trim()));
                }
            }
        }
        offset = end;
    }
    found
}

/// The content of the first element of this name.
pub(super) fn content<'a>(xml: &'a str, name: &str) -> Option<&'a str> {
    elements(xml, name).first().map(|&(_, content)| content)
}
