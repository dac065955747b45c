//! Figures and an interactive page for a De Novo run folder.
