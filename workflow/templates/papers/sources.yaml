# The Performance Curve Database, by pinned address and hash. `doublings refresh` fetches it.
# Units are as the files state them. Several chemicals look like cents, which changes no rate.
sources:
  ethanol-brazil:
    file: data/raw/ethanol-brazil.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Ethanol_%28Brazil%29.csv
    pinned_sha256: "35cf76fc0d22e0389583131a7a82543007da8c2e6866a83bc44b9f1f2b9592ab"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    price_year: unknown
    timing: end
  pv-nemet:
    file: data/raw/pv-nemet.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Fotovoltaica.csv
    pinned_sha256: "a2c5f296cdbee822ccff84bb3ace4fd8ef38428ca8637d21144f12f2e4f9ca08"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    timing: end
    years: "1976:2006"
    cost_per: W
  automotive:
    file: data/raw/automotive.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Automotive_%28US%29.csv
    pinned_sha256: "425b08469f45bf9089407cb12d9f4fe3004014fae6ff83cb0f89f05276ade700"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    currency: none
    years: "1985:2005"
    timing: start
    initial: inferred
  milk:
    file: data/raw/milk.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Milk_%28US%29.csv
    pinned_sha256: "00e9fa62d00c8107b560dd071c125ca7617991fd667afd0a056dcdccd571a6cd"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    currency: none
    years: "1931:2008"
    timing: start
    initial: inferred
  isopropyl-alcohol:
    file: data/raw/isopropyl-alcohol.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/IsopropylAlcohol.csv
    pinned_sha256: "c437106f96c2519a7bcec23918ae66961de270664a3d9e6f83d15911671fe3aa"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1964:1972"
    timing: start
    initial: inferred
  neoprene-rubber:
    file: data/raw/neoprene-rubber.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/NeopreneRubber.csv
    pinned_sha256: "151de46b146cada039491e917f7ad5eb37335fca8c9bc55508cb2302288f93d2"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1960:1972"
    timing: start
    initial: inferred
  phthalic-anhydride:
    file: data/raw/phthalic-anhydride.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/PhthalicAnhydride.csv
    pinned_sha256: "6fa61c27244164350a3bea0239c240753dd34cc2c7cbaaa1bb0fb6b9c9cad772"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1955:1972"
    timing: start
    initial: inferred
  titanium-dioxide:
    file: data/raw/titanium-dioxide.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/TitaniumDioxide.csv
    pinned_sha256: "1c161b7806163fc85bea20ce6c62221b04089cc4b1c8fb88dafebcc4c036eed9"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1964:1972"
    timing: start
    initial: inferred
  sodium:
    file: data/raw/sodium.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Sodium.csv
    pinned_sha256: "7e3af75ad468dc4d403fd4176b7d5fe778a43e814e796d583dbeddda971ef4ff"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1957:1972"
    timing: start
    initial: inferred
  pentaerythritol:
    file: data/raw/pentaerythritol.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Pentaerythritol.csv
    pinned_sha256: "910f82a508e6173c5278353f290904a66e21f34250d8fd8d6466ca243e8ad1f2"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1952:1972"
    timing: start
    initial: inferred
  methanol:
    file: data/raw/methanol.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Methanol.csv
    pinned_sha256: "e5527eb115814d7e2495a3f953de981a9d25632f09b42324ac1832094d9f630c"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1957:1972"
    timing: start
    initial: inferred
  hard-disk-drive:
    file: data/raw/hard-disk-drive.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Hard_Disk_Drive.csv
    pinned_sha256: "7cf2b15de221e11c4a8756010b4e4f32b15a10a1fbf212c5eb2557d1a29832d5"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1989:2007"
    timing: start
    initial: inferred
  geothermal-electricity:
    file: data/raw/geothermal-electricity.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Geothermal_Electricity.csv
    pinned_sha256: "885a476258758f5ae73e0e0aaba7d60791f5df18cfef27bb5005026fbdc4da84"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1980:2005"
    timing: start
    initial: inferred
  phenol:
    file: data/raw/phenol.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Phenol.csv
    pinned_sha256: "19ca83b32f9e0bd7a527b99b4bafcc8a23f8c6078f73abf353ac934d0eb3600f"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1959:1972"
    timing: start
    initial: inferred
  transistor:
    file: data/raw/transistor.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Transistor.csv
    pinned_sha256: "8d61827b57b3bc3842eb3f586f9e0c06db38d1e9e5dda89b8d7e4b22bf204c37"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1968:2005"
    timing: start
    initial: inferred
  formaldehyde:
    file: data/raw/formaldehyde.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Formaldehyde.csv
    pinned_sha256: "f92e2e08029843d5a339711aecf07efe192316857465a6ca03fa78234bfb7f59"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1962:1972"
    timing: start
    initial: inferred
  ethanolamine:
    file: data/raw/ethanolamine.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Ethanolamine.csv
    pinned_sha256: "9c711a6295952b99e30b828af5577f8ea8f9c6e2750b46bcd68ff883812dbb37"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1955:1972"
    timing: start
    initial: inferred
  caprolactam:
    file: data/raw/caprolactam.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Caprolactam.csv
    pinned_sha256: "8adde9bea48d17e98e09c9c12df9f55d5fa35839988ef52bda6608bc0ed7d6b8"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1962:1972"
    timing: start
    initial: inferred
  ammonia:
    file: data/raw/ammonia.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Ammonia.csv
    pinned_sha256: "7c7bc6861d2772c5acfdb98dde005f93172c3c242b7ca868c2e531cbf9a2a44a"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1960:1972"
    timing: start
    initial: inferred
  acrylic-fiber:
    file: data/raw/acrylic-fiber.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/AcrylicFiber.csv
    pinned_sha256: "5399eac9f15e5b7d07cebcff863a3aa90ef24ed099ba173c88d11cbea31cf453"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1960:1972"
    timing: start
    initial: inferred
  ethylene-glycol:
    file: data/raw/ethylene-glycol.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/EthyleneGlycol.csv
    pinned_sha256: "cc712b5c113dea04127df6957a4531494050bb77106d57f090c31d8a11b38cb9"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1960:1972"
    timing: start
    initial: inferred
  dram:
    file: data/raw/dram.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/DRAM.csv
    pinned_sha256: "83766e90baef66e5aeced81b0620f6bd2e9b1590ff9512836f566ffe9d288e58"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1971:2007"
    timing: start
    initial: inferred
  benzene:
    file: data/raw/benzene.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Benzene.csv
    pinned_sha256: "abb63539c47c65493943a47b1545b2fa3fb29f5fd83f1bce05bcaf39e065c77a"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1953:1968"
    timing: start
    initial: inferred
  aniline:
    file: data/raw/aniline.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Aniline.csv
    pinned_sha256: "3d9268e20cea0bb2e6ae0de1da56adf0d71a2360c310989cba80220cb707e1a8"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1961:1972"
    timing: start
    initial: inferred
  vinyl-acetate:
    file: data/raw/vinyl-acetate.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/VinylAcetate.csv
    pinned_sha256: "fa0ab3b6f9d1cb6438766c46325450ae3c81d351a88d2675798a1f65ca0d8efa"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1960:1972"
    timing: start
    initial: inferred
  vinyl-chloride:
    file: data/raw/vinyl-chloride.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/VinylChloride.csv
    pinned_sha256: "5cdaf01557d748eb8c5fb9d1101669d1483d86e29adbd587b0b41a84831039f8"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1962:1972"
    timing: start
    initial: inferred
  polyethylene-ld:
    file: data/raw/polyethylene-ld.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/PolyethyleneLD.csv
    pinned_sha256: "330edff2a45cd1d8a1547868552f19cfdf3cdbf73d5832380763237a9903465a"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1958:1972"
    timing: start
    initial: inferred
  acrylonitrile:
    file: data/raw/acrylonitrile.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Acrylonitrile.csv
    pinned_sha256: "8f72c61a12c8e5eac1c4cea91a643d15bbb5ba31cfa06897b2f29b78d183f409"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1959:1972"
    timing: start
    initial: inferred
  styrene:
    file: data/raw/styrene.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Styrene.csv
    pinned_sha256: "3b4efc75ed8d1e3fafecaf1206584b666f068a1ccb0db265f271e19ee3c3e033"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1958:1972"
    timing: start
    initial: inferred
  maleic-anhydride:
    file: data/raw/maleic-anhydride.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/MaleicAnhydride.csv
    pinned_sha256: "45bf07476ae7ccb1bde5fce853eb223daf17a199689423cf5eb0c7226fba7f4a"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1959:1972"
    timing: start
    initial: inferred
  ethylene:
    file: data/raw/ethylene.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Ethylene_2.csv
    pinned_sha256: "c5be4ee64ac88360323c4f7ea38175563e643e47a08ab7bba1b15e6495c2218a"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1960:1972"
    timing: start
    initial: inferred
  urea:
    file: data/raw/urea.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Urea.csv
    pinned_sha256: "2370967965700fbb2e88f19c53d5d00fca28d84169bb11b9773caac73217b797"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1961:1972"
    timing: start
    initial: inferred
  sorbitol:
    file: data/raw/sorbitol.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Sorbitol.csv
    pinned_sha256: "c042b80b191db34fd3b75eb58b9f13da1ef0428123a10f376cb0f85e8a5c28d9"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1965:1972"
    timing: start
    initial: inferred
  polyester-fiber:
    file: data/raw/polyester-fiber.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/PolyesterFiber.csv
    pinned_sha256: "2c59028bb95543bbe16784567f7193b69a9f127116dcff22fa2094fe3f71bd1b"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1960:1972"
    timing: start
    initial: inferred
  bisphenol-a:
    file: data/raw/bisphenol-a.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/BisphenolA.csv
    pinned_sha256: "79567c974452aa7126c5f4ad37f3abdd94f9e499f88a9adea5eb4bb688bff8da"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1959:1972"
    timing: start
    initial: inferred
  paraxylene:
    file: data/raw/paraxylene.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Paraxylene.csv
    pinned_sha256: "45774cc19ac2c2d47bce34e0e991b2591ad138240026a1d8f453f98bb64e62bb"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1958:1968"
    timing: start
    initial: inferred
  polyvinylchloride:
    file: data/raw/polyvinylchloride.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Polyvinylchloride.csv
    pinned_sha256: "945f6755f08cd056874d764207884a1e82c79daee0c130a1bc72f1eaf347f86e"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1947:1968"
    timing: start
    initial: inferred
  low-density-polyethylene:
    file: data/raw/low-density-polyethylene.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Low_Density_Polyethylene.csv
    pinned_sha256: "53540f18c15677c19698814b9560b9c57b29ce5ec147456f77c307318829f37d"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1953:1968"
    timing: start
    initial: inferred
  sodium-chlorate:
    file: data/raw/sodium-chlorate.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/SodiumChlorate.csv
    pinned_sha256: "afac71987514eeb66b60b9afde23d36166fbc0b288ee66debe4f796a5e65ed5a"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1958:1972"
    timing: start
    initial: inferred
  titanium-sponge:
    file: data/raw/titanium-sponge.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Titanium_Sponge.csv
    pinned_sha256: "a38a3c93a6a9ea21c10670c0af56dfaeedfeaa7b723bea56bbdcec46b7bb6f54"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1951:1968"
    timing: start
    initial: inferred
  monochrome-television:
    file: data/raw/monochrome-television.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Monochrome_Television.csv
    pinned_sha256: "98abe468df915b78afd401fb87b96b0c4ce45f9fe211b51ea7f9fd6de4a0e78a"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1948:1968"
    timing: start
    initial: inferred
  cyclohexane:
    file: data/raw/cyclohexane.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Cyclohexane.csv
    pinned_sha256: "744c828b3878baf019e0d9bba2ad50c89d1693ada8e8ed345ae15d14a977d4c6"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1956:1972"
    timing: start
    initial: inferred
  polyethylene-hd:
    file: data/raw/polyethylene-hd.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/PolyethyleneHD.csv
    pinned_sha256: "c252451eace46fc63ceb7bc48b3217beb14f6b75c2f2bb6d0bbda403fee36981"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1958:1972"
    timing: start
    initial: inferred
  carbon-black:
    file: data/raw/carbon-black.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/CarbonBlack.csv
    pinned_sha256: "edec9647aea032e52ce61dc601aff72fbaa056367aa900159777b6702fd5d7fc"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1964:1972"
    timing: start
    initial: inferred
  laser-diode:
    file: data/raw/laser-diode.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Laser_Diode.csv
    pinned_sha256: "5c4b0448b3e16c76ee9665bb0e61206774f2b28a6917ed0ad710b0f5a8f1b979"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    price_year: unknown
    years: "1983:1994"
    timing: start
    initial: inferred
  aluminum:
    file: data/raw/aluminum.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Aluminum.csv
    pinned_sha256: "9c07aac36b7a44f3a217fe5f1205fe965b07f53d4fb9fcea382cd30ed2fcce78"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1956:1972"
    timing: start
    initial: inferred
  polypropylene:
    file: data/raw/polypropylene.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Polypropylene.csv
    pinned_sha256: "5607a928e3ff30d816b678f6b609da64bb37e9d993dd7ac0e247948efa260c90"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1960:1968"
    timing: start
    initial: inferred
  beer:
    file: data/raw/beer.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Beer_%28Japan%29.csv
    pinned_sha256: "c7acb02b5c678c37989eadf901cb23cce31e994ca5f52aee2376897d5ef41905"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1952:1968"
    timing: start
    initial: inferred
  primary-aluminum:
    file: data/raw/primary-aluminum.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Primary_Aluminum.csv
    pinned_sha256: "f86886b7d10c8ab29099d2af3c60f3088bb3efdf516f53ae3c2b4854205931b4"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1930:1968"
    timing: start
    initial: inferred
  polystyrene:
    file: data/raw/polystyrene.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Polystyrene.csv
    pinned_sha256: "ab31badf0653458c59f8913f163153a0bacb8137560517d32abef3bc4fb2a600"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1944:1968"
    timing: start
    initial: inferred
  primary-magnesium:
    file: data/raw/primary-magnesium.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Primary_Magnesium.csv
    pinned_sha256: "e47f46a0857035e6dd60a649c52a8e83e46f9eebf8f5b169ecc007dcfc7069f9"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    years: "1930:1968"
    timing: start
    initial: inferred
  wind-turbine:
    file: data/raw/wind-turbine.csv
    url: https://raw.githubusercontent.com/carnegie/clab_experience_curve/9a6f8c494d8406eef10bb90808c28a3c4293ac32/expCurveData/Wind_Turbine_%28Denmark%29.csv
    pinned_sha256: "ca770677188b19f9a04c1b9c9db10a09b60707bcc72f42172c5cc0c0c44e67a4"
    credit: Performance Curve Database, Santa Fe Institute (Nagy, Farmer, Bui and Trancik)
    redistributable: false
    price_year: unknown
    years: "1982:2000"
    timing: start
    initial: inferred
