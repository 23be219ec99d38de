import pytest


@pytest.fixture
def names(load):
    return lambda entry: [v.name for v in load(f"variants: {{s: {{{entry}}}}}").variants[1:]]


def test_a_sweep_is_named_by_its_values(load):
    study = load(
        "variants: {sweep: {cooling: front_film, control: thermostat, flow_l_min: [2, 4.5], "
        "on_above_c: [35, 45], restricted_months: [7, 8], capex_per_kwp: 60}}"
    )
    assert [variant.name for variant in study.variants] == [
        "uncooled",
        "sweep[flow_l_min=2,on_above_c=35]",
        "sweep[flow_l_min=2,on_above_c=45]",
        "sweep[flow_l_min=4.5,on_above_c=35]",
        "sweep[flow_l_min=4.5,on_above_c=45]",
    ]
    last = study.variants[-1]
    assert (last.family, last.swept) == ("sweep", {"flow_l_min": 4.5, "on_above_c": 45})
    assert (last.design.flow_l_min, last.design.restricted_months) == (4.5, (7, 8))
    assert last.costs.capex_per_kwp == 60


def test_a_key_is_dropped_where_only_its_siblings_use_it(names):
    assert names("cooling: front_film, control: [always, thermostat], on_above_c: [35, 45]") == [
        "s[control=always]",
        "s[control=thermostat,on_above_c=35]",
        "s[control=thermostat,on_above_c=45]",
    ]
    assert names("cooling: [front_film, rear_channel], insulated: [true, false], tank_l: 9") == [
        "s[cooling=front_film]",
        "s[cooling=rear_channel,insulated=true]",
        "s[cooling=rear_channel,insulated=false]",
    ]


def test_costs_sweep_too(load):
    study = load("variants: {s: {cooling: rear_wick, capex_per_kwp: [10, 1e3]}}")
    assert [variant.costs.capex_per_kwp for variant in study.variants[1:]] == [10, 1000]


def test_names_stay_text_and_the_baseline_comes_first(load):
    names = ["no", "007", "on", "a/b", "Zürich"]
    entries = "".join(f"  {name}: {{cooling: rear_wick}}\n" for name in names)
    study = load(f"variants:\n{entries}  uncooled: {{cooling: none}}")
    assert [variant.name for variant in study.variants] == ["uncooled", *names]


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("a: {cooling: film}", "did you mean `front_film`"),
        ("a: {flow_l_min: 2}", "set `cooling`"),
        ("a: {colling: rear_wick}", "did you mean `cooling`"),
        ("a: rear_wick", "{cooling: rear_wick}"),
        ("a: {cooling: front_film, on_above_c: 40}", "only with `control: thermostat`"),
        ("a: {cooling: rear_channel, tank_l: 40}", "only with `supply: tank`"),
        ("a: {cooling: front_film, control: [always, smart], pulse_on_s: 9}", "`control: pulsed`"),
        ("a: {cooling: front_film, control: termostat, on_above_c: 40}", "`thermostat`?"),
        ("a: {cooling: front_film, flow_l_min: [2, -1], tank_l: [9, 20]}", "-1 is outside"),
        ("a: {cooling: front_film, flow_l_min: []}", "such as [2, 4]"),
        ("a: {cooling: front_film, flow_l_min: [2, 2.0]}", "twice"),
        ("a: {cooling: front_film, capex: 2}", "did you mean `capex_per_kwp`"),
        ("a: {cooling: front_film, restricted_months: [13]}", "restricted_months.item 1"),
        ("a: {rig: absent.yaml}", "absent.yaml: there is no such file"),
        ("uncooled: {cooling: front_film}", "kept for the bare modules"),
    ],
)
def test_a_mistake_gets_its_remedy(problems, entry, words):
    (problem,) = problems(f"variants: {{{entry}}}")
    assert words in problem


def test_a_billion_combinations_are_refused_before_any_is_built(problems):
    values = list(range(1, 1001))
    entry = f"cooling: front_film, flow_l_min: {values}, tank_l: {values}, pump_head_m: {values}"
    assert "1,000,000,000 combinations" in problems(f"variants: {{s: {{{entry}}}}}")[0]
