//! `planish flatten`.
