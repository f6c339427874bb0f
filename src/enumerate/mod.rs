//! Listing and counting the terms of a size.
