//! The ids that a net keeps all the way from its file to its analysis.

use super::id::id_type;

id_type!(
    /// A place of a net. It means something only to the builder that gave it out.
    pub PlaceId
);
id_type!(
    /// A transition of a net. It means something only to the builder that gave it out.
    pub TransitionId
);
