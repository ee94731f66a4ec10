# yaml-language-server: $schema=./node_modules/mockweave/dist/schema.json
baseUrl: /api
mapping:
  - resource: /plants
    data:
      - { id: 1, name: Monstera, room: Living room, icon: 🪴, thirsty: true }
      - { id: 2, name: Barrel cactus, room: Study, icon: 🌵, thirsty: false }
      - { id: 3, name: Basil, room: Kitchen, icon: 🌿, thirsty: true }
      - { id: 4, name: Moth orchid, room: Bathroom, icon: 🌸, thirsty: false }

scenarios:
  empty:
    description: A new account
    collections: { plants: [] }
  failed:
    description: The server is down
    mapping: [{ request: GET /plants, response: { status: 500 } }]
  slow:
    description: Every answer takes half a minute
    delay: 30s

include: club/mocks.yml
