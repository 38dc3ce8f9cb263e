extends: setcover/example8
title: A variant of a bundled spec
figures: null
