//! Policies, their replay and their KPIs.
