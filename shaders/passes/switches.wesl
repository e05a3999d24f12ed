// The fields of `Frame` that shaders branch on. A pass calls `read_switches` before it uses any.

import package::driver::supplied::branchable;
import package::boundary::frame::frame;

struct Switches {
    view: u32,
    light_count: u32,
    // The first so many lights cast shadows.
    shadow_count: u32,
    // Fog with no colour of its own fades to the background.
    has_fog_color: bool,
    // Whether the background is left out.
    is_transparent: bool,
    has_ground: bool,
    // A ground with no colour shows only the shadows on it.
    has_ground_color: bool,
    // Whether the surface pass follows mirrored rays, and not the camera's.
    follows_mirrors: bool,
}

var<private> switches: Switches;

fn read_switches(position: vec4f) {
    switches.view = branchable(frame.view, position);
    switches.light_count = branchable(frame.light_count, position);
    switches.shadow_count = branchable(frame.shadow_count, position);
    switches.has_fog_color = branchable(frame.has_fog_color, position) != 0u;
    switches.is_transparent = branchable(frame.is_transparent, position) != 0u;
    switches.has_ground = branchable(frame.has_ground, position) != 0u;
    switches.has_ground_color = branchable(frame.has_ground_color, position) != 0u;
    switches.follows_mirrors = branchable(frame.follows_mirrors, position) != 0u;
}
