"""Form + State -> HTML: templates, the stylesheet, scripts and translations."""
