troth_embed(troth_http api_files FILES api/openapi.json)
