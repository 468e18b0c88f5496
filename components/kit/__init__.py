"""What the features share: the page's state, common sentences and figures, slides, sheets and widgets."""
