"""Is a solar plant worth building?"""
