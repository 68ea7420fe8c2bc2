"""A pretrained multilingual encoder, for word alignment. It needs the `encoder` extra, which is imported on use."""
