//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use fermat_weber::{Corridors, Distance, Metric, Site};

use crate::values::{
    Literals, Sites, condition, distance, gap, literals, metric, point, seconds, sites,
    sites_or_file,
};

const EXAMPLES: &str = "\
Examples:
  fw median lake.geojson --svg lake.svg            the best site, with a picture
  fw median tracts.zip --weight population         the same for real demand, from a shapefile
  fw kmedian city.gpkg -k 5 --fixed shops.csv      five more sites, with before and after
  fw median valley.gpkg --demand people.tif        demand from a raster
  fw median tracts.zip --group borough             a site for each borough

A file is GeoJSON, GeoPackage, a shapefile, FlatGeobuf, GeoParquet, KML, WKT, WKB, CSV, xlsx or
GeoTIFF, plain or packed. FILE:LAYER names a layer, sheet or band. `fw help COMMAND` has more.";

/// Finds where in a region a site has the least mean distance to all of it, with a proven bound.
#[derive(Parser)]
#[command(name = "fw", version, after_help = EXAMPLES)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find the site with the least mean distance
    #[command(
        after_help = "Examples:\n  fw median lake.geojson --svg lake.svg --out site.geojson\n  fw median county.shp --demand homes.csv --weight people --distance straight\n  fw median buildings.geojsonl --each --repair --out points.geojson"
    )]
    Median(MedianArgs),
    /// Give the mean distance to the nearest of some sites
    #[command(
        after_help = "Examples:\n  fw eval floor.wkt --at 3,4 --at -12.5,8\n  fw eval tracts.zip --weight population --at clinics.csv --within 2000"
    )]
    Eval(EvalArgs),
    /// Place several sites, so that the mean distance to the nearest is low
    #[command(
        after_help = "Examples:\n  fw kmedian city.geojson -k 5 --weight population --fixed shops.shp --within 2000 --out sites.gpkg\n  fw kmedian homes.csv -k 4 --weight people --candidates lots.csv\n  fw kmedian floor.wkt -k 2 --fixed 3,4 --certify"
    )]
    Kmedian(KMedianArgs),
    /// Give the shortest-path map of a point, or one path
    #[command(
        after_help = "Examples:\n  fw spm floor.wkt --at 3,4 --svg map.svg\n  fw spm floor.wkt --at 3,4 --to 20,9"
    )]
    Spm(SpmArgs),
    /// Build the exact overlay of watersheds, and the cells on which the mean is one cubic
    #[command(after_help = "Example:\n  fw arrangement small.wkt --svg overlay.svg")]
    Arrangement(Common),
    /// Turn a planar 3SAT formula into a region whose k-median decides it
    #[command(
        after_help = "Example:\n  fw reduce formula.cnf --out region.wkt --assignment 1,-2,3 --svg region.svg"
    )]
    Reduce(ReduceArgs),
    /// Print a script that completes fw's commands and flags in a shell
    #[command(
        after_help = "Examples:\n  source <(fw completions bash)\n  fw completions fish > ~/.config/fish/completions/fw.fish"
    )]
    Completions {
        /// The shell to write it for
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct Common {
    /// The region: the union of a file's polygons, or points alone, or for median and eval a mesh;
    /// FILE:LAYER names a layer, and - is standard input
    pub(crate) file: PathBuf,
    /// Keep only the features of FILE with this value; repeat it for several
    #[arg(long = "where", value_name = "FIELD=VALUE", value_parser = condition)]
    pub(crate) only: Vec<(String, String)>,
    /// The coordinate system of every file that names none, as in EPSG:27700
    #[arg(long, value_name = "CODE")]
    pub(crate) crs: Option<String>,
    /// Solve a projected region in true local metres, as degrees are
    #[arg(long, conflicts_with = "planar")]
    pub(crate) reproject: bool,
    /// Take this file's polygons out of the region
    #[arg(long, value_name = "FILE")]
    pub(crate) obstacles: Option<PathBuf>,
    /// Add this file's polygons to the region, with no demand; they also cross obstacles
    #[arg(long, value_name = "FILE")]
    pub(crate) bridges: Option<PathBuf>,
    /// Move points and sites that are this near the region into it [default: 1e-6 of its longer side]
    #[arg(long, value_name = "DISTANCE", value_parser = distance, allow_hyphen_values = true)]
    pub(crate) snap: Option<f64>,
    /// Take the numbers as plane coordinates, however much they look like degrees
    #[arg(long)]
    pub(crate) planar: bool,
    /// Take the numbers as longitude and latitude, in a file that does not say so
    #[arg(long, conflicts_with = "planar")]
    pub(crate) lonlat: bool,
    /// Mend invalid polygons, and say how the area changed
    #[arg(long)]
    pub(crate) repair: bool,
    /// Keep only the part with the most area
    #[arg(long)]
    pub(crate) largest_part: bool,
    /// Print one JSON object in place of the report
    #[arg(long)]
    pub(crate) json: bool,
    /// Draw a picture into this file
    #[arg(long, value_name = "OUT")]
    pub(crate) svg: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Stating the problem")]
pub(crate) struct Statement {
    /// Which way demand travels [default: geodesic; straight for points alone]
    #[arg(long, value_enum, ignore_case = true, requires_if("mixed", "feasible"))]
    pub(crate) distance: Option<DistanceArg>,
    /// l1, euclidean, or travel directions in degrees from the x axis, as in 0,60,120
    #[arg(long, value_name = "METRIC", default_value = "l1", value_parser = metric, allow_hyphen_values = true)]
    pub(crate) metric: Metric,
    /// The field with each feature's total demand, spread over a polygon or held at a point
    #[arg(long, value_name = "FIELD")]
    pub(crate) weight: Option<String>,
    /// The field with demand per unit area: even on a polygon; at points, samples to interpolate
    #[arg(long, value_name = "FIELD")]
    pub(crate) density: Option<String>,
    /// Take the demand from this file or raster, and only the region from FILE; repeat it for a sum
    #[arg(long, value_name = "FILE")]
    pub(crate) demand: Vec<PathBuf>,
    /// This weight, density or cell value means no demand
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub(crate) nodata: Option<f64>,
    /// What an empty, null or NA weight means
    #[arg(long, value_enum, ignore_case = true)]
    pub(crate) missing: Option<MissingArg>,
    /// Leave out the demand outside the region, also in a straight line
    #[arg(long)]
    pub(crate) clip: bool,
    /// Sites may stand only in this file's polygons or on its lines
    #[arg(long, value_name = "FILE")]
    pub(crate) feasible: Option<PathBuf>,
    /// New sites stand only on this file's points
    #[arg(long, value_name = "FILE")]
    pub(crate) candidates: Option<PathBuf>,
    /// A site that exists already and stays put, or a file of them; repeat it for several
    #[arg(long, value_name = "X,Y|FILE", value_parser = sites_or_file(), allow_hyphen_values = true)]
    pub(crate) fixed: Vec<Sites>,
    /// Also report the share of the demand that is this near a site
    #[arg(long, value_name = "DISTANCE", value_parser = distance, allow_hyphen_values = true)]
    pub(crate) within: Option<f64>,
    /// Solve each feature on its own with what lies in it, and print a line of JSON for each
    #[arg(long, conflicts_with = "svg")]
    pub(crate) each: bool,
    /// The same for each value of this field of FILE
    #[arg(long, value_name = "FIELD", conflicts_with_all = ["each", "svg"])]
    pub(crate) group: Option<String>,
}

#[derive(Args)]
pub(crate) struct Effort {
    /// Return the best answer so far after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    pub(crate) time_limit: Option<Duration>,
    /// How many threads to use; the answer is the same [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), allow_hyphen_values = true)]
    pub(crate) threads: Option<u16>,
}

#[derive(Args)]
pub(crate) struct MedianArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    /// The largest (mean - lower bound) / mean to accept; optima this close count as tied
    /// [default: 1e-9; 1e-3 for Euclidean paths; 1e-4 for paths in a solid]
    #[arg(long, value_name = "G", value_parser = gap, allow_hyphen_values = true)]
    pub(crate) gap: Option<f64>,
    #[command(flatten)]
    pub(crate) effort: Effort,
    /// Write the site, any ties and the service area as .geojson, .gpkg or .csv; with --each, a point for
    /// each feature
    #[arg(long, value_name = "OUT")]
    pub(crate) out: Option<PathBuf>,
    /// Take the decimals as written, and give the optimum as an algebraic number
    #[arg(long, conflicts_with_all = ["gap", "repair", "largest_part"])]
    pub(crate) exact: bool,
    /// How to find the exact optimum
    #[arg(long, value_enum, requires = "exact", ignore_case = true)]
    pub(crate) method: Option<MethodArg>,
    #[command(flatten)]
    pub(crate) statement: Statement,
}

#[derive(Args)]
pub(crate) struct EvalArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    /// A site, with a third coordinate in a solid, or a file of them; repeat it for several
    #[arg(long, value_name = "X,Y|FILE", required_unless_present = "fixed", value_parser = sites_or_file(), allow_hyphen_values = true)]
    pub(crate) at: Vec<Sites>,
    /// Write the sites and whom they serve as .geojson, .gpkg or .csv
    #[arg(long, value_name = "OUT")]
    pub(crate) out: Option<PathBuf>,
    /// For Euclidean paths, how far above the true mean the answer may be [default: 1e-3]
    #[arg(long, value_name = "G", value_parser = gap, allow_hyphen_values = true)]
    pub(crate) gap: Option<f64>,
    /// Take the decimals as written, and also give the mean as a fraction
    #[arg(long, conflicts_with_all = ["repair", "largest_part"])]
    pub(crate) exact: bool,
    #[command(flatten)]
    pub(crate) statement: Statement,
}

#[derive(Args)]
pub(crate) struct KMedianArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    /// How many new sites to place
    #[arg(short, long, value_name = "K", value_parser = sites, allow_hyphen_values = true)]
    pub(crate) k: usize,
    /// Chooses the search's random numbers
    #[arg(long, value_name = "S", default_value_t = 0, allow_hyphen_values = true)]
    pub(crate) seed: u64,
    /// Also prove a lower bound; beyond 3 sites, set a time limit
    #[arg(long)]
    pub(crate) certify: bool,
    /// The largest (mean - lower bound) / mean to accept [default: 1e-4; 1e-3 for Euclidean paths]
    #[arg(long, value_name = "G", requires = "certify", value_parser = gap, allow_hyphen_values = true)]
    pub(crate) gap: Option<f64>,
    #[command(flatten)]
    pub(crate) effort: Effort,
    /// Write the sites and their service areas as .geojson, .gpkg or .csv
    #[arg(long, value_name = "OUT")]
    pub(crate) out: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) statement: Statement,
}

#[derive(Args)]
pub(crate) struct SpmArgs {
    #[command(flatten)]
    pub(crate) common: Common,
    /// The source
    #[arg(long, value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    pub(crate) at: Site,
    /// Give only the distance and a shortest path to this point
    #[arg(long, value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    pub(crate) to: Option<Site>,
}

#[derive(Args)]
pub(crate) struct ReduceArgs {
    /// A planar 3SAT formula in DIMACS CNF; - is standard input
    pub(crate) formula: PathBuf,
    /// Write the polygon into this file, as WKT
    #[arg(long, value_name = "REGION.wkt")]
    pub(crate) out: Option<PathBuf>,
    /// Give the sites of this assignment: a literal for each variable, as in 1,-2,3
    #[arg(long, value_name = "LITERALS", value_parser = literals, allow_hyphen_values = true)]
    pub(crate) assignment: Option<Literals>,
    /// Give the assignment of the k sites in this JSON file: a list of [x, y], or the answer of
    /// `fw kmedian --json` or `fw reduce --json`
    #[arg(long, value_name = "FILE", conflicts_with = "assignment")]
    pub(crate) sites: Option<PathBuf>,
    /// How wide the corridors are
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub(crate) corridors: CorridorsArg,
    /// Refuse a polygon with more squares, each of about 8 vertices [default: 2000000]
    #[arg(long, value_name = "N")]
    pub(crate) max_squares: Option<usize>,
    /// Print one JSON object in place of the report
    #[arg(long)]
    pub(crate) json: bool,
    /// Draw a picture into this file
    #[arg(long, value_name = "OUT")]
    pub(crate) svg: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum MissingArg {
    /// No demand
    Zero,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum DistanceArg {
    /// Along a shortest path within the region
    Geodesic,
    /// In a straight line, through obstacles
    Straight,
    /// Along a shortest path within the site's own part of the feasible set, and straight elsewhere
    Mixed,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum MethodArg {
    /// The fastest that fits the region
    Auto,
    /// Every cell of the arrangement, as in the paper; for small regions
    Arrangement,
}

impl From<DistanceArg> for Distance {
    fn from(distance: DistanceArg) -> Self {
        match distance {
            DistanceArg::Geodesic => Self::Geodesic,
            DistanceArg::Straight => Self::Straight,
            DistanceArg::Mixed => Self::Mixed,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(crate) enum CorridorsArg {
    /// The widest that the proof allows, for the smallest coordinates
    #[default]
    Widest,
    /// The paper's ε¹¹, with coordinates too large for doubles
    Paper,
}

impl From<CorridorsArg> for Corridors {
    fn from(corridors: CorridorsArg) -> Self {
        match corridors {
            CorridorsArg::Widest => Self::Widest,
            CorridorsArg::Paper => Self::Paper,
        }
    }
}
