"""The explorer: a local web page, built on the public interface alone."""
