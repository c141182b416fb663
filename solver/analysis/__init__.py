"""Questions about many plans: studies, budgets, disasters and audits."""
