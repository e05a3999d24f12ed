//! Why a picture could not be drawn.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GpuError {
    NoAdapter,
    /// The device is gone. Another may be opened.
    Lost,
    Failed(String),
    /// A limit refuses the shader, in these words.
    Refused(String),
    Cancelled,
    /// The geodesic view has nothing to trace.
    NoSurface,
}

impl std::fmt::Display for GpuError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::NoAdapter => f.write_str(
                "no graphics adapter was found; install your graphics card's driver, or a \
                 software one (on Debian and Ubuntu: apt install mesa-vulkan-drivers libvulkan1)",
            ),
            Self::Lost => f.write_str("the graphics device was lost"),
            Self::Failed(reason) => write!(f, "the graphics driver failed: {reason}"),
            Self::NoSurface => f.write_str(
                "the geodesic view needs a `surface` or a `graph` whose function is one formula \
                 of moderate size, with no loop, index or `if` statement that depends on its \
                 arguments",
            ),
            Self::Refused(reason) => f.write_str(reason),
            Self::Cancelled => f.write_str("drawing was cancelled"),
        }
    }
}

impl std::error::Error for GpuError {}
