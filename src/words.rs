//! Options as text, in the words that the command takes.

/// Some text is not one of an option's values.
///
/// ```
/// assert_eq!("MagLS".parse(), Ok(auricle::Method::MagLs));
/// let error = "best".parse::<auricle::Method>().unwrap_err();
/// assert!(error.to_string().ends_with("use one of perceptual, magls, ls, speakers"));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("there is no {option} {given:?}; use {choices}")]
pub struct ParseOptionError {
    pub(crate) option: &'static str,
    pub(crate) given: String,
    pub(crate) choices: String,
}

/// Implements `Display` by these words, and `FromStr` by the same in any letter case.
macro_rules! words {
    ($type:ty, $option:literal, $($variant:ident = $word:literal),+ $(,)?) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(match self {
                    $(Self::$variant => $word),+
                })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::words::ParseOptionError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $(if text.eq_ignore_ascii_case($word) {
                    return Ok(Self::$variant);
                })+
                Err($crate::words::ParseOptionError {
                    option: $option,
                    given: text.into(),
                    choices: format!("one of {}", [$($word),+].join(", ")),
                })
            }
        }
    };
}
pub(crate) use words;
