//! CSV as spreadsheets and people write it.

use fw_geom::{Demand, Point};
use fw_io::Reader;

const PLAIN: &str = "name,x,y,people\nA,1200.5,300,1500\nB,-20.25,4,7.5\n";

/// The demand's full description, and the notices.
fn demand(bytes: impl AsRef<[u8]>) -> Result<(String, String), String> {
    let region = Reader::new().read(b"POLYGON((-50 0,2000 0,0 2000))").unwrap();
    let input = Reader::new().weight("people").read_demand(bytes.as_ref(), &region);
    let input = input.map_err(|error| error.to_string())?;
    let notices = input.notices().join("\n");
    Ok((format!("{:?}", input.into_demand()), notices))
}

fn expected() -> String {
    let first = Demand::new().with_point(Point::new(1200.5, 300.0), 1500.0).unwrap();
    format!("{:?}", first.with_point(Point::new(-20.25, 4.0), 7.5).unwrap())
}

#[test]
fn ordinary_variation_changes_nothing() {
    for text in [
        PLAIN,
        &PLAIN.replace(',', "\t"),
        &PLAIN.replace("1200.5", "１２００．５"),
        &PLAIN.replace(',', " | "),
        &PLAIN.replace('\n', "\r"),
        &PLAIN.replace('\n', ",,\r\n,,,\r\n"),
        &PLAIN.replace(',', ";").replace('.', ","),
        &format!("\u{feff}sep=,\nHomes by x, y and people\n\n{PLAIN}\u{1a}"),
        &PLAIN.replace("\nB", "\nname,x,y,people\n\"B, \"\"the\"\"\nsecond\""),
        "People;Y;X\n1.500;300;1.200,5\n7,5;4;\u{2212}20,25",
        "POINT_X,POINT_Y,people\n\"1,200.5\",3e2,\"1,500\"\n'-20.25,=\"4\",+7.5",
        "Easting (m);Northing (m);people\n1\u{a0}200,5;300;1 500\n-20,25;4;7,5",
        &PLAIN.replace("\nA", "\nPoint (north)"),
        "id,WKT,people\n1,POINT(1200.5 300),1500\n2,\"point z (-20.25 4 9)\",7.5",
    ] {
        assert_eq!(demand(text), Ok((expected(), String::new())), "{text}");
    }
    let wide: Vec<u8> =
        format!("\u{feff}{PLAIN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(demand(wide).unwrap().0, expected());
    assert_eq!(demand([b"Stra\xdfe", PLAIN.as_bytes()].concat()).unwrap().0, expected());
}

#[test]
fn totals_and_notes_are_skipped_with_a_notice() {
    for (row, what) in [
        ("Total,1180.25,304,1507.5", "row of totals"),
        ("Total,,,1507.5", "empty geometry"),
        ("Source: the census", "empty geometry"),
        ("# one, two, three, four, five", "comment"),
    ] {
        let notice = format!("skipped the {what} in line 4");
        assert_eq!(demand(format!("{PLAIN}{row}\n")), Ok((expected(), notice)));
    }
    assert_eq!(demand(PLAIN.replace("\nB", "\nTotal")), Ok((expected(), String::new())));
}

#[test]
fn what_could_be_misread_is_refused_with_its_line() {
    for (text, words) in [
        ("x,y,people\r\n\r\n1,2,3\r\n1,5,2,5,3", "line 4: invalid CSV: the row has 5 cells"),
        (
            "x,y,people\n1,2,\"1,234\"",
            "line 2: invalid CSV: \"1,234\" in column \"people\" may mean 1234 or 1.234",
        ),
        ("x;y;people\n1;2;1.234", "may mean 1.234 or 1234"),
        (
            "x,y,people,name\n1,2,3,\"Joe's\n4,5,6,Ann\n",
            "line 2: invalid CSV: a quotation mark is never closed",
        ),
        ("x,y,people,\"note\n1,2,3,a\n4,5,6,\"b\n7,8,9,c", "line 1: invalid CSV: a quotation mark"),
        ("3,POINT(1)\n6,POINT(4 5)", "line 1: invalid CSV: at character 7"),
        ("POIN(1 2),3\nPOINT(4 5),6", "line 1: invalid CSV: at character 1"),
        ("x,y,people\n1,,3", "line 2: invalid CSV: \"\" in column \"y\" is not a finite number"),
        ("x,y,people\n1,2,many", "line 2: the value of \"people\" is not a number"),
        ("x,y,people,people\n1,2,3,4", "two columns are named"),
        ("from_x,from_y,to_x,to_y\n1,2,3,4", "both \"from_x\" and \"to_x\""),
        ("x,y,count\n1,2,3", "the fields are \"count\", \"x\", \"y\""),
        ("1,2,3\n4,5,6", "a header that names coordinates"),
        ("lat,lon,people\n-122.4,37.8,1", "line 2: (37.8, -122.4) is no longitude and latitude"),
        ("lon,lat,people\n8.5,47.4,1", "this file has longitude and latitude"),
        ("wkt,people\n\"POINT(1 2\",3", "line 2: invalid CSV: at character 6 of column \"wkt\""),
    ] {
        let message = demand(text).unwrap_err();
        assert!(message.contains(words), "{text}: {message}");
    }
}

#[test]
fn polygons_are_read_with_or_without_quotes_and_header() {
    for text in [
        "id,geometry\n1,\"POLYGON((0 0,4 0,4 3))\"\n2,\n",
        "Plots\nid,shape,area\n0,,0\n1,POLYGON((0 0, 4 0, 4 3)),6\n",
        "id;geom;area\n1;SRID=3035;POLYGON((0 0,4 0,4 3));6,0\n",
        "1,\"SRID=3035;POLYGON((0 0,4 0,4 3))\"",
        "name,wkt\nTriangle (north),\"POLYGON((0 0,4 0,4 3))\"",
        "id,wkt\n000000000300000001,\"POLYGON((0 0,4 0,4 3))\"",
        "Plots (2019 2020)\nwkt\n\"POLYGON((0 0,4 0,4 3))\"",
        "centre\toutline\nPOINT(3 1)\tPOLYGON((0 0,4 0,4 3))",
    ] {
        let area = Reader::new().read(text.as_bytes()).map(|input| input.region().area());
        assert_eq!(area, Ok(6.0), "{text}");
    }
}

#[test]
fn the_header_says_which_numbers_are_degrees() {
    let reader = Reader::new().weight("people").box_points(true);
    let bounds = |text: &str| {
        reader.read(text.as_bytes()).unwrap().projection().map(|plane| plane.degrees().bounds())
    };
    let usual = bounds("lon,lat,people\n8.541,47.376,1\n7.447,46.948,2");
    assert!(usual.is_some_and(|bounds| bounds.centre().l1_distance(Point::new(8.0, 47.15)) < 0.1));
    assert_eq!(bounds("Latitude;Longitude;people\n47.376;8.541;1\n46.948;7.447;2"), usual);
    assert_eq!(
        bounds("stop_lat;stop_lon;x;y;people\n47,376;8,541;5;5;1\n46,948;7,447;6;6;2"),
        usual
    );
    assert_eq!(bounds("x,y,people\n8.541,47.376,1\n7.447,46.948,2"), None);
}

#[test]
fn exact_reading_takes_a_decimal_comma_as_written() {
    let region = Reader::new().read_exact(b"POLYGON((0 0,4 0,4 3))").unwrap();
    let read = |text: &str| {
        format!("{:?}", Reader::new().read_demand(text.as_bytes(), &region).unwrap().into_demand())
    };
    assert_eq!(read("x;y\n2,00000000000000000001;1"), read("POINT(2.00000000000000000001 1)"));
    assert_ne!(read("x;y\n2,00000000000000000001;1"), read("POINT(2 1)"));
}

#[test]
fn coordinates_are_told_from_columns_with_like_names() {
    let table = |header: &str, a: &str, b: &str| {
        demand(format!("{header},people\n{a},1500\n{b},7.5\n"))
            .map(|(own, notices)| (own == expected(), notices))
    };
    for header in [
        "X,utm_x,utm_y,site",
        "X,x,y,X.1",
        "pop_x,E,N,pop_y",
        "X2010,x,y,X2020",
        "jobs.x,XCOORD,YCOORD,jobs.y",
        "north_sales,GKODE,GKODN,n",
        "id,UTM_E,UTM_N,e",
        "id,X (m),Y (m),z",
        "id,Eastings,Northings,z",
    ] {
        assert_eq!(
            table(header, "1,1200.5,300,8", "2,-20.25,4,9"),
            Ok((true, String::new())),
            "{header}"
        );
    }
    let text = table("x_ray,x_m,y_m,y_ray", "yes,1200.5,300,no", "no,-20.25,4,no");
    assert_eq!(text, Ok((true, String::new())));
    let (is_read, notices) = table("jobs_x,jobs_y", "1200.5,300", "-20.25,4").unwrap();
    assert!(is_read && notices.starts_with("\"jobs_x\" and \"jobs_y\" are taken"));
    assert!(table("X,utm_y", "1,300", "2,4").unwrap_err().contains("names coordinates"));
    let merged = table("lon_x,lat_x,lon_y,lat_y", "1,2,3,4", "5,6,7,8");
    assert!(merged.unwrap_err().contains("both \"lon_x\" and \"lon_y\""));
    let row_names = demand("x,y,people\n1,1200.5,300,1500\n2,-20.25,4,7.5");
    assert_eq!(row_names, Ok((expected(), String::new())));

    let stops = b"route_long_name,stop_lat,stop_lon\nRing,50.01,10.02\nRing,50.05,10.07";
    assert!(Reader::new().box_points(true).read(stops).unwrap().projection().is_some());
}

#[test]
fn a_row_of_another_width_is_never_read_in_silence() {
    let shifted = demand("name,x,y,people,note\nMill,1,2,3,\nDepot, 12,4,5,6,\n").unwrap_err();
    assert!(shifted.contains("line 3: invalid CSV: the row has 6 cells"), "{shifted}");
    for (text, words) in [
        ("id,x,y,people,floors\n1,1,2,3,4\n5,6,7,8\n", "line 3 has 4 cells, but the header has 5"),
        ("x,y,people\n1,2,3\n4,5,6,\n", "line 3 has 4 cells, but the header has 3"),
    ] {
        assert!(demand(text).unwrap().1.starts_with(words), "{text}");
    }
    let habit = "x,y,people\n1200.5,300,1500,\n-20.25,4,7.5,\n";
    assert_eq!(demand(habit), Ok((expected(), String::new())));
}

#[test]
fn a_decimal_mark_is_decided_by_the_columns_that_are_read() {
    let plain = demand("x,y,people\n1.25,2.375,3\n7.125,8.5,4");
    for delimiter in [",", "\t"] {
        let text = "x|y|people|routes\n1.250|2.375|3|\"1,2\"\n7.125|8.500|4|4";
        assert_eq!(demand(text.replace('|', delimiter)), plain);
    }
    for text in [
        "x;y;people\n10.0213;50.0147;1.250\n10.0731;50.0522;12.400",
        "x,y,people\n10.0213,50.0147,1.250\n10.0731,50.0522,850",
        "x,y,people,area\n10,50,1.251,\"3,5\"",
        "x;y;people;routes\n1.250;2.375;3;1,2",
    ] {
        assert!(demand(text).unwrap_err().contains("may mean"), "{text}");
    }
    assert_eq!(demand("x;y;people;area\n1;2;1.250;3,5"), demand("x,y,people\n1,2,1250"));
}

#[test]
fn a_table_without_header_may_begin_with_its_geometry() {
    let hex = "0103000000010000000300000000000000000000000000000000000000\
               0000000000001040000000000000000000000000000010400000000000000840";
    for cell in ["\"POLYGON((0 0,4 0,4 3))\"", "SRID=3035;POLYGON((0 0,4 0,4 3))", hex] {
        for rest in [",Mill", ";7;x", "\tMill"] {
            let area = Reader::new().read(format!("{cell}{rest}\n").as_bytes());
            assert_eq!(area.map(|input| input.region().area()), Ok(6.0), "{cell}{rest}");
        }
    }
}

#[test]
fn the_field_that_is_asked_for_shows_the_code_page() {
    let region = Reader::new().read(b"POLYGON((-50 0,2000 0,0 2000))").unwrap();
    for (field, bytes, page) in [
        ("Schüler", &b"Sch\x81ler"[..], "code page 850"),
        ("Ludność", b"Ludno\x9c\xe6", "windows-1250"),
        ("люди", b"\xcb\xfe\xe4\xe8", "windows-1251"),
        ("人口", b"\x90\x6c\x8c\xfb", "Shift_JIS"),
    ] {
        let text = [b"x,y,", bytes, b"\n1200.5,300,1500\n-20.25,4,7.5"].concat();
        let input = Reader::new().weight(field).read_demand(&text, &region).unwrap();
        assert!(input.notices()[0].contains(page), "{field}");
        assert_eq!(format!("{:?}", input.into_demand()), expected());
    }
}
