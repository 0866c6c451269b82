//! Meshes of shapes whose areas and volumes are known, one test for each kind of face that real files hold.

mod checks;
mod detail;
mod flaws;
mod integrals;
mod limits;
mod methods;
mod poles;
mod random;
mod seams;
mod shapes;
mod splines;
