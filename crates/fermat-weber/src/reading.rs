//! Reads a request's inputs, and brings them into one plane.

use fw_io::{Layers, Notices, PlaneLayers, Precision, ReadError, Reader, Role};
use fw_solve::Distance;

use crate::coordinates::describe;
use crate::error::{Error, ErrorKind};
use crate::input::{Input, Loaded};
use crate::request::Settings;
use crate::warning::{Event, Warning};

/// The layers, and the warnings that reading them gave. The observer hears those even if it fails.
pub(crate) fn read<R: Precision>(
    region: &Loaded,
    demand: Vec<Input>,
    feasible: Option<Input>,
    settings: &Settings,
) -> Result<(PlaneLayers<R>, Vec<Warning>), Error> {
    let demand = demand.into_iter().map(|input| input.loaded("the demand"));
    let demand: Vec<Loaded> = demand.collect::<Result<_, _>>()?;
    let feasible = feasible.map(|input| input.loaded("the feasible set")).transpose()?;
    let (mut own, mut others) = (vec![], vec![]);
    let layers = layers(region, &demand, feasible.as_ref(), settings, [&mut own, &mut others]);

    let tell = |warning| settings.observer.tell(Event::Warning(warning));
    own.iter().for_each(tell);
    if let Some(projection) = layers.as_ref().ok().and_then(|layers| layers.region.projection()) {
        settings.observer.tell(Event::Note(&format!("{}: {}", region.name, describe(projection))));
    }
    others.iter().for_each(tell);
    Ok((layers?, [own, others].concat()))
}

/// Adds warnings to the region's own list, or to that of the other inputs.
fn layers<R: Precision>(
    region: &Loaded,
    demand: &[Loaded],
    feasible: Option<&Loaded>,
    settings: &Settings,
    [own, others]: [&mut Vec<Warning>; 2],
) -> Result<PlaneLayers<R>, Error> {
    let warnings = |input: &Loaded, notices: Notices| -> Vec<Warning> {
        notices.iter().map(|notice| Warning::reading(&input.name, notice)).collect()
    };
    let weighted = settings.weight.iter().fold(settings.reader(), Reader::weight);
    let weighted = settings.density.iter().fold(weighted, Reader::density);
    let is_own = demand.is_empty() && (settings.weight.is_some() || settings.density.is_some());
    let (reader, demand) = match is_own {
        true => {
            let reader = weighted.clone().box_points(settings.distance != Distance::Geodesic);
            (reader, std::slice::from_ref(region))
        }
        false => (settings.reader(), demand),
    };

    let layers = Layers::new(&reader, region.data());
    let (mut layers, notices) = layers.map_err(|error| Error::reading(&region.name, error))?;
    *own = warnings(region, notices);
    for input in demand {
        let notices = layers.add_demand(&weighted, input.data());
        let notices = notices.map_err(|error| Error::reading(&input.name, error))?;
        // The region's input is read twice, but warns once.
        others.extend(warnings(input, notices).into_iter().filter(|w| !is_own || !own.contains(w)));
    }
    if let Some(input) = feasible {
        let notices = layers.set_feasible(&reader, input.data()).map_err(|error| match error {
            ReadError::NoPolygon { .. } | ReadError::Empty => {
                let error = Error::caused(ErrorKind::Input, error, "");
                error.within("the feasible set is empty").within(&input.name)
            }
            _ => Error::reading(&input.name, error),
        })?;
        others.extend(warnings(input, notices));
    }
    layers.into_plane().map_err(|(role, error)| {
        let input = match role {
            Role::Demand(index) => demand.get(index),
            Role::Feasible => feasible,
            _ => None,
        };
        Error::reading(&input.unwrap_or(region).name, error)
    })
}
