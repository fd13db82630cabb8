# Run `buf generate` in this folder.
version: v2
plugins:
  - local: protoc-gen-go
    out: .
    opt: module=github.com/cointgrid/cointgrid/proto
  - local: protoc-gen-go-grpc
    out: .
    opt: module=github.com/cointgrid/cointgrid/proto
