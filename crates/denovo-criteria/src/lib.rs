//! Multi-criteria De Novo methods and Pareto fronts.
