module example.com/safety

go 1.22
