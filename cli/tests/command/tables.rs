//! CSV files as people save them.

use auricle_cli::table::{Column, Quantity, Table};

const YAW: Column = Column::new(&["yaw"], Quantity::Angle);
const X: Column = Column::new(&["x"], Quantity::Length);
const COLUMNS: [Column; 3] = [Column::TIME, YAW, X];

fn read(bytes: &[u8]) -> anyhow::Result<Vec<[f64; 3]>> {
    let mut table = Table::parse("t.csv", bytes, &COLUMNS)?;
    table.name_columns_if_bare(&[&COLUMNS])?;
    Ok(table.rows(COLUMNS)?.iter().map(|row| row.values).collect())
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn untidy_files_read_as_the_clean_one() {
    let clean = "time,yaw,x\n0,-22.5,1\n61.5,90,0.25\n";
    let texts = [
        clean,
        "\u{feff}TIME;Yaw;X\r\n0;-22,5;1\r\n61,5;90;0,25\r\n;;\r\n",
        "Yaw, time and more\n\ntime\tyaw\tx\r0\t\u{2212}22.5\t1\r61.5\t90\t0.25",
        "sep=;\n2026;;\nTime (s);Yaw [°];x_m;Note\n0;-22,5°;1;\"two\nlines\"\n1:01,5;90 °;0,25;\n",
        "\"x\", \"yaw\", \"t\"\n\"1\", -22.5, 0\n# a comment\n\n2.5E-1, +90, 61.5\n",
        "time,yaw,x\n0,\"-22,5\",1\n\"61,5\",90,\"0,25\"\n",
        "# time yaw x\n0   -22.5 1\n61.5 90   0.25\n",
        "time_ms,yaw (rad),x (mm)\n0,-0.39269908169872414,1000\n61500,1.5707963267948966,250\n",
        "time;yaw;x\nms;deg;cm\n0;-22,5;100\n61.500,0;90;25\n",
        "Take 3\n0;-22,5;1\n61,5;90;0,25\n",
    ];
    let encoded = [
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        b"time,yaw (\xB0),x\n0,-22.5\xB0,1\n61.5,90,0.25\n\x1A".to_vec(),
    ];
    for bytes in texts
        .map(|text| text.as_bytes().to_vec())
        .into_iter()
        .chain(encoded)
    {
        let text = bytes.escape_ascii();
        let rows = read(&bytes).unwrap_or_else(|error| panic!("{text}: {error:#}"));
        assert_eq!(rows, [[0.0, -22.5, 1.0], [61.5, 90.0, 0.25]], "{text}");
    }
}

#[test]
fn faults_are_named_and_never_guessed_at() {
    for (text, expected) in [
        (
            "Title\n\ntime,yaw,x\n0,0,0\n\n\n1,left,0\n",
            "line 7: yaw is \"left\"",
        ),
        ("time,yaw,x\r\n0,0,0\r\n1,2\r\n", "line 3: x is missing"),
        ("time,yaw,x\n\"0\",0,0\n\n\n1,left,0\n", "line 5: yaw"),
        (
            "time,yaw,x\n0,0,0\ntime,yaw,x\n1,0,0\n",
            "line 3: time is \"time\"",
        ),
        (
            "time,yaw,x\n#DIV/0!,0,0\n1,0,0\n",
            "line 2: time is \"#DIV/0!\"",
        ),
        ("time,yaw,x\n0,NaN,0\n", "line 2: yaw is \"NaN\""),
        ("time,yaw,x\n0,1.0e999,0\n", "line 2: yaw"),
        ("time,yaw,x\n0,5,22,5,1\n", "line 2: it has 5 cells"),
        ("0,oops,0\n1,2,3\n", "line 1: yaw is \"oops\""),
        (
            "time;yaw;x\n0;0,5;0\n1.500;0;0\n",
            "line 3: \"1.500\" may be a decimal or thousands",
        ),
        ("time,yaw,y\n0,0,0\n", "no column \"x\""),
        ("time,yaw,Yaw,x\n0,0,0,0\n", "two columns are \"yaw\""),
        (
            "time (frames),yaw,x\n0,0,0\n",
            "the unit of \"time (frames)\"",
        ),
        ("Zeit;Gier;Ort\n0;0;0\n", "has no known columns"),
        ("1,2\n3,4\n", "2 columns and no header"),
        ("time,yaw,x\n", "no rows"),
        ("", "no table"),
        ("PK\x03\x04", "save it as CSV"),
    ] {
        let error = format!("{:#}", read(text.as_bytes()).expect_err(text));
        assert!(
            error.starts_with("t.csv") && error.contains(expected),
            "{text:?}: {error}"
        );
    }
}
