//! Files as people save them.

use std::io::Write;

use crate::*;

fn named(name: &str) -> String {
    let mut step = Step::default();
    let (_, block) = step.block_part("@", [3.25, 2.0, 1e-7]);
    step.paint(&block.solid, "0.25,0.5,1.");
    step.text().replace('@', name)
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_spelling_gives_the_same_model() {
    let text = named("a;#2=b(''c'') /* d");
    let flat = text.replace('\n', "");
    let wrapped = |width: usize| flat.as_bytes().chunks(width).collect::<Vec<_>>().join(&b"\r\n"[..]);
    let wide = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        (mark.to_owned() + &text).encode_utf16().flat_map(to_bytes).collect()
    };
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in [("notes.txt", "x".repeat(99_999)), ("folder/part.STP", text.clone())] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    let spellings: [Vec<u8>; _] = [
        text.replace('\n', "\r").into(),
        flat.clone().into(),
        wrapped(1),
        wrapped(2),
        wrapped(7),
        wrapped(72),
        text.replace(',', " /* it's; #1=(), */ , /**/").replace(");\n", " ) /* ; */ ;\n").into(),
        text.replace("=", "\t= ").replace("a;#2\t= b", "a;#2=b").replace("('',", " ( '' ,").into(),
        text.to_lowercase().replace("block", "Block").into(),
        format!("\u{feff}{text}").into(),
        format!("\n/* note */\n{text}\0\0\0\x1a junk").into(),
        wide(u16::to_le_bytes, "\u{feff}"),
        wide(u16::to_be_bytes, "\u{feff}"),
        wide(u16::to_le_bytes, ""),
        gzip(text.as_bytes()),
        [gzip(text.as_bytes()), vec![0; 512]].concat(),
        archive.finish().unwrap().into_inner(),
    ];
    let expected = try_read(&text).unwrap();
    assert_eq!(expected.roots[0].label(), "a;#2=b('c') /* d");
    for (i, spelling) in spellings.iter().enumerate() {
        let model = try_read(spelling).unwrap();
        assert_eq!(model.problems, [], "{i}");
        assert_eq!(format!("{:?}", model.roots), format!("{:?}", expected.roots), "{i}");
    }
}

#[test]
fn escapes_are_undone() {
    for (written, name) in [
        (r"\X2\041204300 43B\X0\".replace(' ', "").as_str(), "Вал"),
        (r"\X4\0001F529\X0\ \X2\D83DDD29\X0\", "🔩 🔩"),
        (r"\X\D8 \S\D \PE\\S\2", "Ø Ä В"),
        (r"a\\b c:\dir\X", r"a\b c:\dir\X"),
        ("O'Brien 6'' pipe", "O'Brien 6' pipe"),
    ] {
        assert_eq!(try_read(named(written)).unwrap().roots[0].label(), name);
    }
}

#[test]
fn code_pages_are_detected_or_given() {
    for (label, name) in [
        ("utf-8", "Gehäuse 齿轮"),
        ("windows-1251", "Крышка подшипника"),
        ("windows-1252", "Gehäusedeckel für Lüfter"),
        ("gb18030", "减速器装配体零件"),
        ("big5", "減速機組裝零件功能"),
        ("shift_jis", "表示パネルのカバー"),
        ("euc-kr", "감속기 조립 부품"),
    ] {
        let text = named(name);
        let bytes = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(&text).0;
        assert_eq!(try_read(&bytes).unwrap().roots[0].label(), name);
    }
    let mut options = ReadOptions::default();
    options.encoding = Some("koi8-r".parse().unwrap());
    let text = named("Я");
    let model = read_bytes(&encoding_rs::KOI8_R.encode(&text).0, "", &options, &Progress::default()).unwrap();
    assert_eq!((model.roots[0].label(), model.header.encoding.as_str()), ("Я", "KOI8-R"));
}

#[test]
fn a_configuration_may_be_in_the_dos_code_page() {
    let text = named("Крышка подшипника «А» – 2_@");
    let (before, after) = text.split_once('@').unwrap();
    let parts = [
        (encoding_rs::WINDOWS_1251, before),
        (encoding_rs::IBM866, "Основная"),
        (encoding_rs::WINDOWS_1251, after),
    ];
    let bytes = parts.map(|(encoding, text)| encoding.encode(text).0).concat();
    assert_eq!(try_read(&bytes).unwrap().roots[0].label(), "Крышка подшипника «А» – 2_Основная");
}

#[test]
fn ids_may_be_sparse_and_huge() {
    let text = named("Part").replace("#1=", "#9007199254740993=").replace("#1)", "#9007199254740993)");
    let model = try_read(text.replace("#1,", "#009007199254740993,")).unwrap();
    assert_eq!((model.shapes()[0].face_count(), model.problems), (6, vec![]));
}
