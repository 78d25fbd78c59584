//! `auricle convert`.

use crate::support::*;

#[test]
fn every_conversion_equals_encoding_in_the_target_convention() {
    let folder = Folder::new();
    let sound = noise(1, 50);
    let conventions = [
        ("n3d", n3d_gains(-115.0, 25.0)),
        ("sn3d", sn3d_gains(-115.0, 25.0)),
        ("fuma", fuma_gains(-115.0, 25.0)),
    ];
    for (from, from_gains) in &conventions {
        folder.write("in.wav", &panned(&sound, from_gains));
        for ((to, to_gains), (order, channels)) in conventions
            .iter()
            .flat_map(|to| [(to, (3, 16)), (to, (1, 4))])
        {
            folder.run(&format!(
                "convert in.wav out.wav --from {from} --to {to} --order {order}"
            ));
            // hound cannot read an .amb header, and without the GUID's tail it is a plain one.
            let mut bytes = folder.read_bytes("out.wav");
            let guid = bytes
                .windows(16)
                .position(|it| it == crate::handmade::AMB_GUID);
            assert_eq!(guid.is_some(), *to == "fuma");
            if let Some(place) = guid {
                bytes[place..][..16].copy_from_slice(&crate::handmade::PLAIN_GUID);
                folder.write_bytes("out.wav", bytes);
            }
            assert_nulls(
                &folder.read("out.wav"),
                &panned(&sound, &to_gains[..channels]),
                -130.0,
            );
        }
    }
}

#[test]
fn outputs_declare_what_they_hold_and_convert_back() {
    let folder = Folder::new();
    for channels in [4, 6, 16] {
        let planes = noises(channels, 20);
        folder.write("in.wav", &planes);
        for name in ["N3D", "SN3D", "FuMa"] {
            for marked in ["marked.wav", "marked.caf"] {
                folder.run(&format!("convert in.wav {marked} --from n3d --to {name}"));
                folder
                    .run(&format!("convert {marked} back.wav --to n3d"))
                    .mentions(&format!(" {name}, as its"));
                assert_nulls(&folder.read("back.wav"), &planes, -130.0);
            }
        }
    }
}

#[test]
fn orders_that_fuma_lacks_are_dropped_only_on_request() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(25, 10));
    folder
        .fail("convert in.wav out.amb --from n3d --to fuma")
        .mentions("add --order 3");
    folder
        .fail("convert in.wav out.wav --from fuma --to n3d")
        .mentions("FuMa ends at order 3");
    folder
        .run("convert in.wav out.amb --from n3d --to fuma --order 3")
        .mentions("16 channels of FuMa");
}
