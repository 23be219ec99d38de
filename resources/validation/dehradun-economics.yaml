# Sharma 2015, chapter 5: a 1 MW plant with and without rear channels. Money is in rupees.
system:
  capacity_kwp: 1000
  module: {power_w: 250, length_m: 1.66, width_m: 0.99}
coverage: 0.76
energy_kwh: 1550000
cooled_energy_kwh: 1632000  # table 5.1; 5.3 % more
economics:
  currency: INR
  tariff_per_kwh: 6.28
  years: 20
  plant_capex_per_kwp: 70000
  land_per_kwp: 2000
  degradation_pct: 1
  om_escalation_pct: 5
  tax_pct: 32.45
  depreciation_years: 1
  loan_pct: 70
  loan_interest_pct: 13
  loan_years: 10
  loan_repayment: equal_principal
upkeep_pct: 1.4  # of the investment, each year
# Sections 5.3 and 5.4, and table 5.1. The standard plant comes first.
plants:
  standard:
    investment: 0
    project_irr: 15.64
    equity_irr: 13.42
  copper:
    material: {material: copper, thickness_mm: 0.05, price_per_kg: 500}
    material_cost: 2327500
    investment: 2350000  # the study rounds its material cost up to this
    payback: 4.56
    project_irr: 16.19
    equity_irr: 14.97
  aluminium:
    material: {material: aluminium, thickness_mm: 0.1, price_per_kg: 150}
    material_cost: 425250
    investment: 425000
    payback: 0.825
    project_irr: 16.95
    equity_irr: 17.46
