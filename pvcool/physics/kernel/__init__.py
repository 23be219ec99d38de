"""The compiled time loop. Internal.

It steps `LANES` designs side by side, so that each loop over lanes becomes vector instructions.
Time is cut three times over:

- a *row* of weather;
- a *stretch* of at most 20 minutes, for which radiation and evaporation are made linear
  (`regimes`), and after which the books are kept (`accounts`);
- a *tick*, in which the switch decides and the temperatures move (`tick`). A design that cannot
  switch takes its whole stretch as one tick.

Loops over lanes must stay free of calls that do not inline, `math.exp` among them, and of
branches with side effects.
"""
