"""Many solves of one case: remedies, risks, limits, sweeps, charts and schedules; and its data sheets."""
