// What the compiler writes for the surface of the geodesic view. The body is a placeholder.

import package::passes::chart::jet::Jet;

fn jet_at(at: vec2f) -> Jet { return Jet(); }
