//! Conversions against values from PROJ 9.8.1, and one system in every dialect.

use fw_geom::{Bounds, Point};

use super::*;

/// A geographic system and a place in it, and a projected one with the same place.
#[rustfmt::skip]
const PROJECTED: &[(&str, [f64; 2], &str, [f64; 2])] = &[
    ("EPSG:4258", [7.202, 48.4], "EPSG:25832", [366919.9296, 5362321.8329]),
    ("EPSG:4269", [-73.768, 40.6775], "EPSG:2263", [1048600.7876, 186193.1475]),
    ("EPSG:4171", [-5.812, 43.7525], "EPSG:2154", [-8373.6755, 6334398.2049]),
    ("EPSG:4807", [-5.0959910486, 49.4806081091], "EPSG:27572", [235403.9008, 1958593.0156]),
    ("EPSG:4148", [18.392, -33.255], "EPSG:2048", [56655.9712, 3681194.1045]),
    ("EPSG:4150", [6.8608517706, 46.3112507327], "EPSG:2056", [2555424.611, 1128897.8962]),
    ("EPSG:4742", [99.58, 2.8], "EPSG:3375", [175610.3825, 310730.269]),
    ("EPSG:4269", [-88.762, 43.3475], "EPSG:3078", [275937.163, 314399.9978]),
    ("EPSG:4156", [14.1849572266, 48.5630251244], "EPSG:5514", [-783272.3862, -1208621.784]),
    ("EPSG:4156", [14.1849572266, 48.5630251244], "EPSG:5513", [1208621.784, 783272.3862]),
    ("EPSG:4289", [4.0042373591, 51.4884069125], "EPSG:28992", [58932.8253, 389629.3361]),
    ("EPSG:4258", [-19.498, 39.6325], "EPSG:3035", [1846450.7213, 2327979.9874]),
    ("EPSG:4267", [-167.018, 30.3475], "EPSG:9311", [-5667025.0375, 848873.9903]),
    ("EPSG:4326", [-108.0, -82.5], "EPSG:3031", [-776073.3852, -252161.5286]),
    ("EPSG:4326", [-108.0, 67.5], "EPSG:5041", [-405548.9646, 2781610.2388]),
    ("EPSG:4326", [-108.0, -39.0], "EPSG:3395", [-12022505.0057, -4694777.2716]),
    ("EPSG:4284", [48.3471670426, 39.7550732007], "EPSG:3388", [-219792.9052, 3574810.5426]),
    ("EPSG:4326", [-108.0, -42.53], "EPSG:3857", [-12022505.0057, -5240704.4891]),
    ("EPSG:4326", [-108.0, -43.0], "EPSG:6933", [-10420518.2671, -4995383.2933]),
    ("EPSG:4326", [-108.0, -45.0], "EPSG:8857", [-8875484.8494, -5466867.7602]),
    ("EPSG:4674", [-64.264, -25.0225], "EPSG:5880", [3965028.0706, 7192223.8034]),
    ("EPSG:4157", [-60.808, 11.1625], "EPSG:2066", [121260.7181, 130704.6792]),
    ("EPSG:4686", [-74.212, 4.55], "EPSG:6247", [85073.5487, 94886.1239]),
    ("EPSG:4272", [168.8219258042, -44.0241608682], "EPSG:27200", [2175182.8048, 5678797.9789]),
    ("EPSG:4297", [44.6563069813, -22.201115309], "EPSG:8441", [216376.9438, 433707.5355]),
    ("EPSG:4675", [144.6635989647, 13.3085536648], "EPSG:3993", [40773.7609, 31868.3363]),
    ("EPSG:4326", [-9.484, -23.2175], "EPSG:27701", [2286986.8518, 2444715.6395]),
    ("EPSG:4267", [-86.1020362998, 44.3300000365], "EPSG:6201", [1537184.9586, 374488.9026]),
    ("EPSG:9547", [5.296, 45.125], "EPSG:9549", [30357.9603, 44627.0098]),
    ("EPSG:10690", [20.064, 61.4625], "EPSG:10699", [450114.5808, 6814662.4495]),
    ("EPSG:4269", [-113.214, 30.6525], "ESRI:102003", [-1637021.2657, -616281.8046]),
    ("EPSG:4326", [-108.0, -45.0], "ESRI:54009", [-8723186.8231, -5340244.9115]),
    ("EPSG:4148", [14.4, -23.0325], "ESRI:102480", [61499.5701, 2548262.7573]),
];

/// A place in WGS 84, and in a system on another datum.
#[rustfmt::skip]
const SHIFTED: &[([f64; 2], &str, [f64; 2])] = &[
    ([-3.5, 55.38], "EPSG:27700", [305055.4055, 610582.4482]),
    ([9.005, 51.18], "EPSG:31467", [3500423.0305, 5671670.9099]),
    ([5.21, 52.225], "EPSG:28992", [142892.1926, 470783.8672]),
    ([1.68, 46.735], "EPSG:27572", [549826.6307, 2192990.7122]),
    ([-93.0, 47.795], "EPSG:26715", [500016.3038, 5293298.8966]),
    ([23.935, 38.315], "EPSG:2100", [494168.0812, 4240480.1308]),
];

/// NTF (Paris) / Lambert zone II, which has grads, its own meridian, and a shift.
const PARIS: [&str; 5] = [
    r#"PROJCS["II",GEOGCS["GCS_NTF_Paris",DATUM["D_NTF",SPHEROID["Clarke",6378249.2,293.4660213]],
    PRIMEM["Paris",2.33722917],UNIT["Grad",0.01570796326794897]],
    PROJECTION["Lambert_Conformal_Conic"],PARAMETER["False_Easting",600000],
    PARAMETER["False_Northing",2200000],PARAMETER["Central_Meridian",0],
    PARAMETER["Standard_Parallel_1",52],PARAMETER["Scale_Factor",0.99987742],
    PARAMETER["Latitude_Of_Origin",52],UNIT["Meter",1]]"#,
    r#"PROJCRS["II",BASEGEOGCRS["NTF",DATUM["Nouvelle Triangulation Francaise (Paris)",
    ELLIPSOID["Clarke",6378249.2,293.4660213]],PRIMEM["Paris",2.5969213,ANGLEUNIT["grad",0.015707963268]]],
    CONVERSION["II",METHOD["Lambert Conic Conformal (1SP)"],
    PARAMETER["Latitude of natural origin",52,ANGLEUNIT["grad",0.015707963268]],
    PARAMETER["Scale factor at natural origin",0.99987742,SCALEUNIT["unity",1]],
    PARAMETER["False easting",600,LENGTHUNIT["km",1000]],PARAMETER["False northing",2200000]],
    CS[Cartesian,2],AXIS["N",north,LENGTHUNIT["metre",1]],AXIS["E",east,LENGTHUNIT["metre",1]]]"#,
    r#"{"type":"ProjectedCRS","name":"II","base_crs":{"datum":{"name":"NTF",
    "ellipsoid":{"semi_major_axis":6378249.2,"semi_minor_axis":6356515},
    "prime_meridian":{"longitude":2.33722917}}},
    "conversion":{"method":{"name":"Lambert Conic Conformal (1SP)"},"parameters":[
    {"name":"Latitude of natural origin","value":52,"unit":{"name":"grad","conversion_factor":0.015707963268}},
    {"name":"Scale factor at natural origin","value":0.99987742,"unit":"unity"},
    {"name":"False easting","value":600000,"unit":"metre"},
    {"name":"False northing","value":2200000,"unit":"metre"}]},
    "coordinate_system":{"axis":[{"direction":"east","unit":"metre"},{"direction":"north"}]}}"#,
    "+proj=lcc +lat_1=46.8 +k_0=0.99987742 +x_0=600000 +y_0=2200000 +ellps=clrk80ign +pm=paris \
     +towgs84=-168,-60,320 +units=m +no_defs",
    "+init=epsg:27572 +no_defs",
];

fn between(names: [&str; 2], points: [[f64; 2]; 2]) -> Route {
    route(names, points.map(|point| Bounds::at(point.into()))).unwrap()
}

#[track_caller]
fn converts(names: [&str; 2], points: [[f64; 2]; 2]) {
    let (conversion, [from, to]) =
        (between(names, points).conversion.unwrap(), points.map(Point::from));
    assert!(conversion.forward(from).unwrap().l1_distance(to) < 0.01, "{names:?}");
    assert!(conversion.inverse(to).unwrap().l1_distance(from) < 1e-7, "{names:?}");
    assert_eq!(conversion.reversed().forward(to), conversion.inverse(to));
}

#[test]
fn each_method_agrees_with_proj_also_as_it_is_written() {
    for &(base, angles, code, plane) in PROJECTED {
        converts([base, code], [angles, plane]);
        let written = wkt(code).unwrap();
        let uncited = written.rsplit_once(",AUTHORITY").unwrap().0.to_owned() + "]";
        converts([base, &uncited], [angles, plane]);
        assert_eq!(between([base, code], [angles, plane]).error, Some(0.0), "{code}");
    }
}

#[test]
fn datum_shifts_agree_with_proj() {
    for &(angles, code, plane) in SHIFTED {
        converts([CRS84, code], [angles, plane]);
    }
}

#[test]
fn every_dialect_gives_the_same_system() {
    let &(angles, code, plane) = SHIFTED.iter().find(|case| case.1 == "EPSG:27572").unwrap();
    for text in PARIS {
        converts([CRS84, text], [angles, plane]);
        converts([CRS84, &wkt(text).unwrap()], [angles, plane]);
        assert!(between([text, code], [plane; 2]).conversion.is_none(), "{text}");
    }
    for text in &PARIS[..3] {
        assert_eq!(authority(text), Some(("EPSG", 27572)), "{text}");
    }
    assert_eq!(authority("+proj=utm +zone=33 +south +datum=WGS84"), Some(("EPSG", 32733)));
    assert_eq!(authority("EPSG:102003"), Some(("ESRI", 102003)));
    assert_eq!(authority("+proj=tmerc +lon_0=9.1 +datum=WGS84"), None);
}

/// EPSG gives the Belgian grid of 1972 in two forms, the later of which needs no turn.
#[test]
fn the_belgian_grid_is_turned() {
    let at = Point::new(200_000.0, 150_000.0);
    let route = between(["EPSG:31300", "EPSG:31370"], [[at.x, at.y]; 2]);
    assert!(route.conversion.is_none_or(|own| own.forward(at).unwrap().l1_distance(at) < 0.1));
}

#[test]
fn what_cannot_be_computed_is_refused_unless_both_have_it() {
    let bounds = [Bounds::at(Point::new(1e5, 1e5)); 2];
    for (name, cause) in [
        ("ESRI:54012", "\"Eckert IV\" is not supported"),
        ("EPSG:4087", "programs differ"),
        ("+proj=tmerc +lon_0=9d30 +datum=WGS84", "this value of \"lon_0\""),
        ("+proj=cass +hyperbolic +datum=WGS84", "this value of \"hyperbolic\""),
        ("+proj=utm +zone=32 +datum=Mine", "not tied to the Earth"),
        ("+proj=eqc +R=3396190", "different bodies"),
    ] {
        assert!(route([name, "EPSG:32632"], bounds).err().unwrap().contains(cause), "{name}");
    }
    let same = route(["ESRI:54012", "+proj=eckertiv +datum=WGS84"], bounds).unwrap();
    assert!(same.conversion.is_none());
}

#[test]
fn a_path_follows_its_legs_the_same_either_way() {
    let ends = [[4.0, -9.0], [13.0, 9.0]].map(Point::from);
    let conversion = between([CRS84, "EPSG:32632"], [[9.0, 0.0], [5e5, 0.0]]).conversion.unwrap();
    let path = conversion.path(&ends, 18.0).unwrap();
    let mut back = conversion.path(&[ends[1], ends[0]], 18.0).unwrap();
    back.reverse();
    assert_eq!(path, back);
    assert!(path.len() < 600);
    for leg in path.windows(2) {
        let middle = Point::new(leg[0].x.midpoint(leg[1].x), leg[0].y.midpoint(leg[1].y));
        let Point { x, y } = conversion.inverse(middle).unwrap();
        assert!((2.0 * (x - 4.0) - (y + 9.0)).abs() / 5f64.sqrt() <= 18e-6);
    }
}

#[test]
fn longitudes_stay_beside_a_region_across_the_antimeridian() {
    let conversion =
        between(["EPSG:3460", CRS84], [[2e6, 4e6], [179.0, -17.0]]).conversion.unwrap();
    assert!((180.0..181.0).contains(&conversion.forward(Point::new(2.2e6, 4e6)).unwrap().x));
}

#[test]
fn true_lengths_are_measured_on_the_own_datum() {
    let degrees = |code, x, y| to_degrees(code, Bounds::at(Point::new(x, y))).unwrap();
    assert_eq!(degrees("EPSG:3857", 1e6, 8e6).0, CRS84);
    let (name, conversion) = degrees("EPSG:27572", 6e5, 2.2e6);
    let origin = conversion.forward(Point::new(6e5, 2.2e6)).unwrap();
    assert!(origin.l1_distance(Point::new(2.33722917, 46.8)) < 1e-9);
    assert_eq!(likeness(&name, "EPSG:4275"), Likeness::Same);
}
