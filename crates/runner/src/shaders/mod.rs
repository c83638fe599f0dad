//! Checks WGSL shaders: a lone [file], or those of a whole [program], which get there through an [exchange].

mod exchange;
mod file;
mod program;

pub(crate) use self::{exchange::Exchange, file::check_file, program::check_program};
