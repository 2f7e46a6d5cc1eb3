#!/usr/bin/env bash
# An absorbed section with an unknown wavelet, back to its reflectivity.
set -euo pipefail

model="fraction=0.15 seed=3"
susyntrace $model type=ormsby rotate=50 q=70 dispersion=1 snr=45 >section.su
suqest plot=blind-q.png <section.su >blind-q.csv
suinvq table=blind-q.csv <section.su >restored.su
suwavest plot=blind-wavelet.png <restored.su >wavelet.su
suplot section.su <(sudecon <restored.su) <(susyntrace $model type=ormsby) style=image scale=each width=10 height=4.5 \
  dpi=80 labels="section,suinvq | sudecon,the truth" out=blind.png

if [ -e "${SU_PY_TEST_DATA:-}/field/alaska-31-81.sgy" ]; then
  suimport "$SU_PY_TEST_DATA/field/alaska-31-81.sgy" >section.su 2>blind-alaska.log
  suinvq <section.su | sudecon 2>>blind-alaska.log |
    suplot section.su - style=image gain=agc wagc=1 scale=each tmax=3 width=14 labels="as stacked,suinvq | sudecon" \
      out=blind-alaska.png
fi
rm section.su restored.su wavelet.su
