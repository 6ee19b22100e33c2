"""What each bridge puts at risk, why each link is there, and which to build first."""
