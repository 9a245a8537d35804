"""What views, targets and resolvers all need of the web: links, pages, and requests of their own."""
