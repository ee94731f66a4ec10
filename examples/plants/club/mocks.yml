# yaml-language-server: $schema=../node_modules/mockweave/dist/schema.json
auth:
  users: members
  cookie: session
  invalidCredentials: { json: { error: The email or the password is wrong } }

collections:
  members: { data: members.yml, hidden: password, unique: email }

mapping:
  - request: POST /session
    signIn: { email: '{{json.email}}', password: '{{json.password}}' }
    response: { json: '{{user}}' }

  - request: GET /session
    response: { json: '{{user}}' }

  - request: DELETE /session
    signOut: true
    response: { status: 204 }

  # Whoever founds a team is its chair.
  - request: { method: POST, path: /members, jsonPath: { $.teamName: { exists: true } } }
    add:
      teams: { name: '{{json.teamName}}' }
      members:
        name: '{{json.name}}'
        email: '{{json.email}}'
        password: '{{json.password}}'
        teamId: '{{added.teams.id}}'
        role: chair
    signIn: { id: '{{added.members.id}}' }
    response: { status: 201, json: '{{user}}' }

  - request: POST /members
    add:
      members:
        name: '{{json.name}}'
        email: '{{json.email}}'
        password: '{{json.password}}'
        teamId: '{{number json.teamId}}'
        role: member
    signIn: { id: '{{added.members.id}}' }
    response: { status: 201, json: '{{user}}' }

  - resource: /teams
    data: [{ id: 1, name: Balcony growers }, { id: 2, name: Cactus circle }]
    create: false
    update: false
    delete: false

  - resource: /topics
    data: topics.yml
    user: true
    where: { teamId: '{{user.teamId}}' }
    defaults: { authorId: '{{user.id}}' }
    relations: { author: members }
    list: { topics: '{{items}}', page: '{{page}}', pages: '{{pages}}' }
    update: false
    delete: { user: { role: chair } }

  - resource: /topics/:topicId/comments
    data: [{ id: 1, topicId: 4, teamId: 1, authorId: 2, text: Mine likes the shade. }]
    user: true
    where: { teamId: '{{user.teamId}}' }
    defaults: { authorId: '{{user.id}}' }
    relations: { author: members }
    update: false
    delete: { user: { id: '{{item.authorId}}' } }

scenarios:
  empty:
    collections: { topics: [] }
