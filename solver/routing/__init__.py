"""The routing problem of one demand, and two independent engines that solve it."""
