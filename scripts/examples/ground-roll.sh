#!/usr/bin/env bash
# Ground roll removal by local wavefield decomposition, and the panels of Karslı's figure.
set -euo pipefail

susynshot >shot.su
sulwd vmin=220 vcut=1500 <shot.su |
  suplot shot.su - diff=1 perc=95 labels="shot,after sulwd,removed" width=9 height=4.5 dpi=80 out=ground-roll.png

susynshot preset=paper >shot.su
for output in operators filters modes; do
  sulwd preset=paper output=$output <shot.su | supy suwind key=cdpt s=1 j=8 |
    suplot panel=cdpt title="Four of the paper's 25 $output" out=ground-roll-$output.png
done

if [ -n "${SU_PY_TEST_DATA:-}" ]; then
  supy suwind tmax=5 <"$SU_PY_TEST_DATA/field/land-shot.su" >shot.su
  sulwd <shot.su | suplot shot.su - diff=1 gain=agc labels=shot,filtered,removed out=ground-roll-land.png
  suimport "$SU_PY_TEST_DATA/field/hammer-shot.dat" >shot.su
  sulwd <shot.su |
    suplot shot.su - diff=1 gain=trace tmin=0 tmax=0.7 labels=shot,filtered,removed out=ground-roll-hammer.png
fi
rm shot.su
