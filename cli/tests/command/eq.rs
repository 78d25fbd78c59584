//! Headphone EQs that the command must refuse.

use crate::support::Folder;

#[test]
fn an_eq_is_refused_only_at_rates_where_it_is_too_loud() {
    let folder = Folder::new();
    let line = "Filter: ON PK Fc 25000 Hz Gain 60 dB Q 0.001\n";
    folder.write_bytes("loud.txt", line.repeat(2));
    let filters = "filters out.wav --order 1 --method ls --eq loud.txt";
    (folder.fail(&format!("{filters} --rate 96000")))
        .mentions("loud.txt: at a sample rate of 96000 Hz it boosts 25000 Hz by 120 dB");
    assert_eq!(folder.names(), ["loud.txt"]);
    folder.run(&format!("{filters} --rate 48000"));
}
