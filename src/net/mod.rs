//! The net as flat arrays under dense ids. Knows nothing of names, spans or I/O.

use crate::id::id_type;

id_type!(
    /// A place of a net.
    pub PlaceId
);
id_type!(
    /// A transition of a net.
    pub TransitionId
);
