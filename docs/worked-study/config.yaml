sites: sites.csv
economics: {currency: USD, discount_pct: 7, years: 25}
variants:
  film:
    cooling: front_film
    control: thermostat
    on_above_c: 45
    capex_per_kwp: 45
    tank_cost_per_l: 0.15
    om_per_kwp_year: 1
  wick: {cooling: rear_wick, capex_per_kwp: 25, om_per_kwp_year: 2}
uncertainty: {draws: 64}
