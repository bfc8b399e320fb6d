//! The largest inputs that are read. Anything beyond is refused before memory is spent on it.

/// Bytes in a file, both as stored and as unpacked from gzip.
pub const FILE_BYTES: usize = 500_000_000;

/// Bytes in a CSV or JSON file, and in a workbook once it is unpacked.
pub const TABLE_BYTES: usize = 100_000_000;

/// Cells in a CSV file or a workbook, the empty ones within a row included, and values in a JSON order.
pub const CELLS: usize = 10_000_000;

/// Things of one kind that a file may declare: items, nodes, arcs, rows or columns.
pub const COUNT: usize = 50_000_000;

/// The size of a length, weight, cost or other quantity in a table.
pub const MAGNITUDE: u64 = 1_000_000_000_000_000_000;
