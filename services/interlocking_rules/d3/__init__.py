"""Going over to simplified control (předpis D3): whether a line may, what it needs, and what it saves."""
