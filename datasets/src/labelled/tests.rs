use volery_engine::Bits;
use volery_features::Target;

use super::*;
use crate::testing::{workbook_parts, zipped};

const HEADER: &str = "size,colour,weight,kind";

/// Thirty rows under `HEADER`.
fn body() -> String {
    let row = |at: usize| {
        let (colour, kind) = (
            ["red", "blue", "green"][at * at % 7 % 3],
            ["cat", "dog"][at % 2],
        );
        format!("{}.5,{colour},{},{kind}\n", at * 7 % 19, at * 5 % 13)
    };
    (0..30).map(row).collect()
}

fn clean() -> String {
    format!("{HEADER}\n{}", body())
}

fn read_with(text: &str, change: impl FnOnce(&mut LabelledOptions)) -> Result<Labelled, Error> {
    let mut options = LabelledOptions::default();
    change(&mut options);
    Labelled::read("t.csv", text.as_bytes(), &options)
}

fn read(text: &str) -> Labelled {
    read_with(text, |_| ()).unwrap()
}

fn refusal(text: &str, change: impl FnOnce(&mut LabelledOptions)) -> String {
    read_with(text, change).err().expect(text).to_string()
}

fn words(all: &[&str]) -> Vec<String> {
    all.iter().map(|&it| it.to_owned()).collect()
}

/// The clean table with one more column in front.
fn with_column(heading: &str, cell: impl Fn(usize) -> String) -> String {
    let rows = body()
        .lines()
        .enumerate()
        .map(|(at, row)| format!("{},{row}\n", cell(at)))
        .collect::<String>();
    format!("{heading},{HEADER}\n{rows}")
}

#[test]
fn a_clean_table_has_numbers_categories_and_sorted_classes() {
    let table = read(&clean());
    assert_eq!(table.names, ["size", "colour", "weight"]);
    assert_eq!(
        table.content,
        "30 rows, 3 features (1 categorical), and 2 classes in `kind`"
    );
    assert_eq!(
        table.classes,
        [("cat".to_owned(), 15), ("dog".to_owned(), 15)]
    );
    assert_eq!(
        [0, 1, 2].map(|at| table.data.features[at].value(1)),
        [7.5, 1.0, 5.0]
    );
    assert_eq!((table.lines[0], table.notices.len()), (2, 0));
}

#[test]
fn a_table_is_the_same_however_it_was_saved() {
    let (clean, body) = (clean(), body());
    let each_line = |change: &dyn Fn(&str) -> String| {
        clean
            .lines()
            .map(|it| change(it) + "\n")
            .collect::<String>()
    };
    let saved = [
        (clean.replace(',', ";").replace('.', ","), ""),
        (
            format!("sep=;\r\n{}", clean.replace(',', ";").replace('\n', "\r\n")),
            "",
        ),
        (clean.replace(',', "\t"), ""),
        (clean.replace(',', "   "), ""),
        (clean.replace(',', " , "), ""),
        (format!("\u{feff}# made by hand\n\n{clean}\n,,,\n"), ""),
        (format!("# {clean}"), ""),
        (each_line(&|it| format!("{it},")), ""),
        (
            each_line(&|it| format!("\"{}\"", it.replace(',', "\",\""))),
            "",
        ),
        (
            format!("Pets of the year,,,\n{clean}"),
            "line 1 is not as wide",
        ),
        (
            format!("Pets\nsecond, edition\n{clean}"),
            "lines 1 to 2 are not as wide",
        ),
        (format!("{clean}Total,,180,\n"), "line 32 holds the totals"),
        (
            clean.replacen("\n7.5", &format!("\n{HEADER}\n7.5"), 1),
            "the header is repeated in 1 row",
        ),
    ];
    let expected = read(&clean);
    for (text, notice) in saved {
        let table = read(&text);
        assert_eq!(
            (&table.data, &table.names),
            (&expected.data, &expected.names),
            "{text}"
        );
        assert_eq!(
            table.notices.len(),
            usize::from(!notice.is_empty()),
            "{text}"
        );
        assert!(
            table.notices.concat().contains(notice),
            "{:?}",
            table.notices
        );
    }
    let bare = read(&body);
    assert_eq!(
        (bare.data, bare.names),
        (expected.data.clone(), words(&["1", "2", "3"]))
    );
    let book = zipped(&workbook_parts(&[
        ("empty", ""),
        ("pets", &clean.replace(',', "|")),
    ]));
    let book = Labelled::read("t.xlsx", &book, &LabelledOptions::default()).unwrap();
    assert_eq!(book.data, expected.data);
}

#[test]
fn headers_of_numbers_and_tables_of_words_are_told_apart_from_data() {
    let numbers: String = (0..30)
        .map(|at| format!("{},{},{},{},{}\n", at % 7, at % 5, at % 3, at % 4, at % 2))
        .collect();
    let named = numbers.replace(",0\n", ",no\n").replace(",1\n", ",yes\n");
    let letters: String = (0..30)
        .map(|at| format!("x{},y{},z{}\n", at % 3, at % 4, at % 2))
        .collect();
    for (first, rest, is_header, has_doubt) in [
        ("", &numbers, false, false),
        ("", &named, false, false),
        ("", &letters, false, false),
        ("?,1,1,1,1\n", &numbers, false, false),
        ("0,1,2,3,4\n", &numbers, true, true),
        ("900,902,904,906,class\n", &named, true, true),
        ("900,902,904,906,0\n", &numbers, true, true),
        ("1,2,1,1,rare\n", &named, false, true),
        ("a,2019,b,c,d\n", &numbers, true, false),
        ("cap,stem,edible\n", &letters, true, false),
    ] {
        let table = read(&format!("{first}{rest}"));
        let doubts = table.notices.iter().any(|it| it.contains("set `header`"));
        assert_eq!(
            (table.sheet.headings.is_some(), doubts),
            (is_header, has_doubt),
            "{first}"
        );
    }
    let stated = read_with(&format!("9,8,7,6,5\n{numbers}"), |it| {
        it.header = Some(true)
    })
    .unwrap();
    assert_eq!(stated.names, ["9", "8", "7", "6"]);
    let twins = "0,1\n1,0\n".repeat(10);
    assert_eq!(
        read(&twins.replace(",1", ",yes").replace(",0", ",no"))
            .data
            .rows(),
        20
    );
    assert_eq!(
        read_with(&twins, |it| it.header = Some(true))
            .unwrap()
            .data
            .rows(),
        19
    );
    let of_r = with_column("", |at| format!("\"{}\"", at + 1));
    assert_eq!(
        read(&of_r[1..]).names,
        ["column 1", "size", "colour", "weight"]
    );
}

#[test]
fn gaps_are_kept_and_told_and_rows_without_a_target_are_left_out() {
    let table = read(&format!(
        "{}NA,,?,cat\n1.5,red,2,\n2.5,red,3,None\n",
        clean()
    ));
    assert_eq!((table.data.rows(), table.classes.len()), (32, 3));
    assert!(table.data.features[0].value(30).is_nan() && table.data.features[1].value(30) == 3.0);
    assert!(table.notices[0].starts_with("`kind` is missing in 1 row, first on line 33"));
    assert!(table.notices[1].starts_with("3 cells are missing, in `size`, `colour`, `weight`"));
    let own = read_with(&format!("{}-99,red,1,NA\n", clean()), |it| {
        it.missing = Some(words(&["-99"]))
    })
    .unwrap();
    assert!(own.data.features[0].value(30).is_nan() && own.classes[0].0 == "NA");
}

#[test]
fn a_numeric_target_is_an_amount_unless_it_is_a_few_whole_numbers() {
    let task = |cell: &dyn Fn(usize) -> String, task| {
        let table = read_with(&with_column("y", cell), |it| {
            (it.label, it.task) = (Some("Y".to_owned()), task)
        })
        .unwrap();
        (
            table.data.target.classes(),
            table.notices.concat().contains("set `task`"),
        )
    };
    assert_eq!(
        task(&|at| ["1", "1.0", "0"][at % 3].to_owned(), None),
        (Some(2), false)
    );
    assert_eq!(task(&|at| (at % 4).to_string(), None), (Some(4), true));
    assert_eq!(
        task(&|at| (at % 4).to_string(), Some(Task::Regression)),
        (None, false)
    );
    assert_eq!(task(&|at| format!("{}.25", at % 4), None), (None, false));
    assert_eq!(task(&|at| (at * at).to_string(), None), (None, false));
    let sorted = read_with(
        &with_column("y", |at| ["10", "9"][at % 2].to_owned()),
        |it| it.label = Some("1".to_owned()),
    );
    assert!(matches!(sorted.unwrap().data.target, Target::Classes(codes) if codes[..2] == [1, 0]));
}

#[test]
fn suspect_columns_are_named() {
    type Cell = fn(usize) -> String;
    let cases: [(&str, Cell, &str); 12] = [
        ("x", |at| (at + 1).to_string(), "row number"),
        ("x", |at| (at * 7 % 30).to_string(), "row number"),
        (
            "PatientId",
            |at| (at * 7919 % 1009).to_string(),
            "row number",
        ),
        ("x", |at| format!("name{at}"), "row number"),
        (
            "x",
            |at| ["yes", "no"][at % 2].to_owned(),
            "copy of the target",
        ),
        ("x", |at| format!("{}.{at}", at % 2), "copy of the target"),
        ("x", |_| "3".to_owned(), "only one value"),
        (
            "x",
            |at| ["2", "4", "5more"][at % 3].to_owned(),
            "read as categories",
        ),
        (
            "size",
            |at| (at % 3).to_string(),
            "`size (column 1)`, `size (column 2)`",
        ),
        (
            "x",
            |at| ["Köln", "A+", "A-", "köln."][at % 7 % 4].to_owned(),
            "`Köln` and `köln.` were taken as different",
        ),
        (
            "x",
            |at| ["Köln", "Ko\u{308}ln"][at % 3 % 2].to_owned(),
            "only one value",
        ),
        ("acid", |at| (at * 7919 % 1009).to_string(), ""),
    ];
    for (heading, cell, warning) in cases {
        let notices = read(&with_column(heading, cell)).notices;
        assert_eq!(
            notices.len(),
            usize::from(!warning.is_empty()),
            "{warning}: {notices:?}"
        );
        assert!(notices.concat().contains(warning), "{notices:?}");
    }
    let doubled = with_column("twice", |at| (at * 7 % 19 * 2 + 1).to_string());
    let notices = read_with(&doubled, |it| it.label = Some("size".to_owned()))
        .unwrap()
        .notices;
    assert!(
        notices.concat().contains("`twice` looks like a copy"),
        "{notices:?}"
    );
}

#[test]
fn faults_are_refused_with_their_place_and_remedy() {
    for (last_row, message) in [
        (
            "1.5,red,cat",
            "line 32: the row has 3 of the table's 4 cells",
        ),
        ("1,5,red,2,cat", "line 32: the row has 5 cells"),
        (
            "1.5kg,red,2,cat",
            "line 32: in `size`, `1.5kg` is not a number",
        ),
        ("inf,red,2,cat", "`inf` is not a number"),
        ("1e200,red,2,cat", "past the limit of 1e100"),
        ("\"1,5\",red,2,cat", "does not have a decimal point"),
    ] {
        let error = refusal(&format!("{}{last_row}\n", clean()), |_| ());
        assert!(error.contains(message), "{error}");
    }
    for (text, message) in [
        ("a\nb\nc\n", "only one column"),
        ("a,b\n", "no rows below the header"),
        ("a;b\n1,234;x\n2,345;y\n", "set `decimal`"),
        ("a,b\n1,x\n2,x\n", "only one value"),
        ("a,b\n1,x\n2,y\n3,z\n", "cannot be classes"),
        ("@RELATION iris\n@DATA\n1,2\n", "ARFF"),
    ] {
        assert!(
            refusal(text, |_| ()).contains(message),
            "{}",
            refusal(text, |_| ())
        );
    }
    type Change = fn(&mut LabelledOptions);
    let changes: [(Change, &str); 6] = [
        (
            |it| it.label = Some("kynd".to_owned()),
            "did you mean `kind`",
        ),
        (
            |it| it.keep = words(&["kind"]),
            "`keep` names `kind`, which is the target",
        ),
        (
            |it| (it.keep, it.ignore) = (words(&["size"]), words(&["1"])),
            "which is no feature",
        ),
        (
            |it| it.ignore = words(&["1", "2", "3"]),
            "no column is left",
        ),
        (|it| it.task = Some(Task::Regression), "holds words"),
        (
            |it| it.label = Some("0".to_owned()),
            "there is no column `0`",
        ),
    ];
    for (change, message) in changes {
        assert!(
            refusal(&clean(), change).contains(message),
            "{}",
            refusal(&clean(), change)
        );
    }
}

#[test]
fn the_limits_hold_to_the_row() {
    let rows = |count: usize| {
        format!(
            "a,b\n{}",
            "1,x\n2,y\n".repeat(count / 2) + &"1,x\n".repeat(count % 2)
        )
    };
    assert_eq!(read(&rows(limits::ROWS)).data.rows(), limits::ROWS);
    assert!(refusal(&rows(limits::ROWS + 1), |_| ()).contains("limit of 100000 rows"));
    let wide = |features: usize, rows| format!("{}x\n", "1,".repeat(features)).repeat(rows);
    assert!(refusal(&wide(limits::FEATURES + 1, 3), |_| ()).contains("limit of 100000 features"));
    assert!(refusal(&wide(5000, 2200), |_| ()).contains("limit of 10000000 cells"));
}

#[test]
fn the_reduced_table_keeps_rows_spelling_and_roles_and_defuses_formulas() {
    let text = "site;a;b;=c;y\n1;-1,50;x;=1+1;+\n2;2;x;\"p;q\";-\n2;3;y;é;\n";
    let table = read_with(text, |it| it.groups = Some("site".to_owned())).unwrap();
    let reduced = table.reduced(&Bits::from_words(3, vec![0b101]).unwrap(), None);
    assert_eq!(
        reduced,
        "\u{feff}site;a;'=c;y\n1;-1,50;'=1+1;+\n2;2;\"p;q\";-\n2;3;é;\n"
    );
}
