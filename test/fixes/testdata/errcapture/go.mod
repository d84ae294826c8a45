module example.com/compare

go 1.22

require github.com/efficientgo/core v1.0.0-rc.3
