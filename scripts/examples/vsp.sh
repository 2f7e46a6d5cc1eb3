#!/usr/bin/env bash
# From a raw well record to the upgoing field, a corridor stack and velocities.
set -euo pipefail

susynvsp preset=eleven surface=free ntr=100 dz=25 snr=45 >well.su
suvspsep <well.su >up.su
suvspdecon total=well.su <up.su | suvspalign to=twt | sumedfilt | tee twt.su | sucorridor >corridor.su
suvspvel <up.su >vsp-velocities.csv
suplot well.su up.su twt.su corridor.su style=image scale=each tmax=2 picks=0 width=11 height=4.5 dpi=80 \
  labels="record,upgoing,deconvolved in two-way time,corridor stack" out=vsp.png

if [ -e "${SU_PY_TEST_DATA:-}/field/safod-vsp.su" ]; then
  subandpass type=notch f=60 harmonics=0 <"$SU_PY_TEST_DATA/field/safod-vsp.su" | sufirstbreak >well.su
  suvspsep <well.su | subandpass f=15,110 >up.su
  # Some levels have no pick, which suvspalign would say twice.
  supy suwind key=unscale min=0.001 <up.su | suvspalign to=twt | sumedfilt | suvspalign to=record |
    suplot well.su up.su - gain=trace scale=each labels="SAFOD with picks,upgoing,after a second median" \
      out=vsp-safod.png
fi
rm well.su up.su twt.su corridor.su
