//! Simulation, KPI and forecast requests.
