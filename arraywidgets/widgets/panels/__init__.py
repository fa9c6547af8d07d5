"""Groups of controls that write the state. The Studio and the single widgets share them."""
