//! Resumable parallel sweeps over scenarios, budgets and weights.
