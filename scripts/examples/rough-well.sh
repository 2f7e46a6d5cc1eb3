#!/usr/bin/env bash
# From a well with a tube wave, a converted wave and a changing source to a corridor stack.
set -euo pipefail

susynvsp preset=eleven ntr=90 dz=20 fz=200 nt=900 dt=0.002 f=40 tube=0.7 echo=1400 convert=720 signature=0.2 snr=45 >well.su
suvspclean <well.su | tee clean.su | suvspsep >up.su
suvspdecon total=clean.su <up.su | suvspalign to=twt | sumedfilt | sucorridor >corridor.su
suvspvel plot=rough-well-velocities.png <up.su >rough-well-velocities.csv
suplot well.su clean.su up.su corridor.su style=image scale=each tmax=1.7 picks=0 width=11 height=4.5 dpi=80 \
  labels="record,after suvspclean,upgoing,corridor stack" out=rough-well.png
rm well.su clean.su up.su corridor.su
