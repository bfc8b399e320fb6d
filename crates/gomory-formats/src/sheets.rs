//! Orders for cutting rectangles from sheets: tables, and OptiCutter's file for panels.
//!
//! Lengths, units, materials and stock are read as for [`cutstock`](crate::cutstock).
//!
//! ```
//! use gomory_formats::Input;
//! use gomory_formats::sheets::{Options, read};
//!
//! let input = Input::from_text("parts.csv", "length,width,top band\n720,560,2\n");
//! let order = read(&[input], &Options::default().set("sheet", "2440x1220")?)?;
//! assert_eq!(order.show(order.panels()[0].cut), "720 x 558");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::cutstock::sheets::{Batch, Objective, Options, Order, Panel, read, restock};
