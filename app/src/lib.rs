//! A viewer and editor for CAD models.
